"""Finite-size fluctuations in the Kuramoto-Sakaguchi model.

The names listed here are the public interface. Everything in the submodules may change.
"""

from kscore.distributions.gaussian import Gaussian
from kscore.distributions.lorentzian import Lorentzian
from kscore.distributions.measured import Measured
from kscore.distributions.mixture import Mixture
from kscore.distributions.triangular import Triangular
from kscore.distributions.uniform import Uniform
from kscore.errors import InputError, TheoryError
from kscore.model import Model

__all__ = [
    "Gaussian",
    "InputError",
    "Lorentzian",
    "Measured",
    "Mixture",
    "Model",
    "TheoryError",
    "Triangular",
    "Uniform",
]
