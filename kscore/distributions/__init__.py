"""Distributions g(ω) of natural frequencies. Importing a class registers its `kind`."""

from kscore.distributions.base import Distribution
from kscore.distributions.even_shapes import Gaussian, Lorentzian, Triangular, Uniform
from kscore.distributions.from_scipy import FromScipy, as_distribution
from kscore.distributions.identical import Identical
from kscore.distributions.interface import (
    UnitDensity,
    from_record,
    has_heavy_tail,
    peak_density,
    to_record,
    unit_density,
)
from kscore.distributions.measured import Measured, measured_without_warning
from kscore.distributions.mixture import Mixture
from kscore.distributions.shape import Shape
