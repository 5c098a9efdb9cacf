"""The sliding window, two periods long, in which a wave is fitted to each signal."""

import math

import numpy as np

from kscore.support import Floats, Mask

# A signal has lost its rhythm if its amplitude is below this share of its usual one for this share of the time.
COLLAPSE = 0.3
LONGEST_COLLAPSE = 0.01


def window_fit(edge: int, rate: float) -> Floats:
    """The weights that give A cos θ, A sin θ and the baseline at the window's middle, by tapered least squares."""
    places = np.arange(-edge, edge + 1)
    turned = rate * places
    taper = np.cos(math.pi / 2 * places / (edge + 1))
    waves = [np.cos(turned), -np.sin(turned), np.ones(places.size), turned, np.cos(2 * turned), np.sin(2 * turned)]
    return np.ascontiguousarray((np.linalg.pinv(np.transpose(waves * taper)) * taper)[:3])


def block_means(values: Floats, block: int) -> Floats:
    rows = len(values) // block
    return np.ascontiguousarray(values[: rows * block].reshape(rows, block, *values.shape[1:]).mean(axis=1))


def envelopes_of(amplitudes: Floats, edge: int) -> Floats:
    """An exponential through each signal's amplitudes, continued over the rows that the window loses."""
    slopes, levels = np.polyfit(np.arange(len(amplitudes)), np.log(amplitudes), 1)
    return np.exp(levels + slopes * np.arange(-edge, len(amplitudes) + edge)[:, None])


def keep_their_rhythm(amplitudes: Floats, envelopes: Floats) -> Mask:
    return np.mean(amplitudes < COLLAPSE * envelopes, axis=0) < LONGEST_COLLAPSE
