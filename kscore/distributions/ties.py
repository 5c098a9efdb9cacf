"""Frequencies that rounding has made equal. They clump under any coupling, which no theory here allows for."""

import numpy as np
import scipy  # loads each part on first use

from kscore.support import Floats

# The average number of twins that an oscillator may have. V rises by about this share.
HARMLESS_TWINS = 0.05
# In a sparse tail the nearest distinct value may be several rounding steps away, so more neighbours are asked.
NEIGHBOURING_GAPS = 6


def has_ties(values: Floats) -> bool:
    counts = np.unique(values, return_counts=True)[1]
    return bool(counts @ (counts - 1) > HARMLESS_TWINS * values.size)


def describe_ties(values: Floats) -> str:
    return (
        f"Only {np.unique(values).size:,} of the {values.size:,} frequencies are distinct, probably from rounding. "
        "Such ties clump, and can make V several times too large."
    )


def describe_spread(values: Floats) -> str:
    counts = np.unique(values, return_counts=True)[1]
    return f"{counts[counts > 1].sum():,} tied values were spread at random across their rounding intervals."


def spread_ties(values: Floats, seed: int) -> Floats:
    """Values without a twin stay as they are."""
    distinct, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    steps = scipy.ndimage.minimum_filter1d(np.diff(distinct, append=np.inf), NEIGHBOURING_GAPS, mode="nearest")
    offsets = np.random.default_rng(seed).uniform(-0.5, 0.5, values.size)
    return values + np.where(counts > 1, steps, 0)[which] * offsets
