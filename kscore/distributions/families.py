"""Distributions by name, as the page and the command line offer them."""

from kscore.distributions.base import KINDS, Distribution
from kscore.distributions.even_shapes import Gaussian
from kscore.distributions.identical import Identical
from kscore.distributions.interface import from_record
from kscore.distributions.mixture import Mixture
from kscore.distributions.shape import Shape, positive_width
from kscore.errors import InputError, finite, non_negative, one_of, positive

TWO_PEAK = "two-peak"
NARROW_WIDE = "narrow-wide"


def family_names() -> list[str]:
    shapes = [name for name, kind in KINDS.items() if issubclass(kind, Shape)]
    return [*shapes, TWO_PEAK, NARROW_WIDE, Identical.kind]


def named_distribution(
    name: str, center: float = 0, width: float = 1, separation: float = 6, share: float = 0.2, narrow: float = 0.1
) -> Distribution:
    """two-peak: equal Gaussians of this `width`, whose centres are `separation` widths apart.

    narrow-wide: a Gaussian of this `width`, with a `share` of the oscillators in one `narrow` times as wide.
    """
    name = one_of("distribution", name.lower(), family_names())
    if name == Identical.kind:
        return Identical(center)
    center = finite("center", center)
    width = positive_width(width)
    if name == TWO_PEAK:
        offset = non_negative("separation", separation) * width / 2
        return Mixture([(0.5, Gaussian(center - offset, width)), (0.5, Gaussian(center + offset, width))])
    if name == NARROW_WIDE:
        if not 0 < finite("share", share) < 1:
            raise InputError(f"share = {share:g} is not allowed: give a number between 0 and 1.")
        peak = Gaussian(center, positive("narrow", narrow) * width)
        return Mixture([(1 - share, Gaussian(center, width)), (share, peak)])
    return from_record({"kind": name, "center": center, "width": width})
