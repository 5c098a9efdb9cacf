"""The kernels, joined into the few calls that make up a simulated recording.

Each return to Python hands the GIL from thread to thread, and many small calls would leave no gain from a second core.
"""

import numpy as np

from kscore.dynamics import kicks, sincos
from kscore.inference import kernels
from kscore.inference.kernels import Ranks, centre, cosines, coupling_terms, white_noise
from kscore.observation import kernels as phase_kernels
from kscore.observation.kernels import angles, slide, unwrap
from kscore.support import Complexes, Floats, compiled

joined = compiled([kernels, phase_kernels, kicks, sincos], fastmath={"contract"}, error_model="numpy")


@joined
def remove_baseline(signals: Floats, baseline: Floats) -> None:
    """`baseline` holds the shapes and their weights."""
    sizes = np.zeros((baseline.shape[2], signals.shape[1]))
    for row in range(len(signals)):
        for k in range(len(sizes)):
            weight = baseline[1, row, k]
            for i in range(signals.shape[1]):
                sizes[k, i] += weight * signals[row, i]
    for row in range(len(signals)):
        for k in range(len(sizes)):
            height = baseline[0, row, k]
            for i in range(signals.shape[1]):
                signals[row, i] -= height * sizes[k, i]


@joined
def through_window(
    phases: Floats, levels: Floats, size: float, baseline: Floats, window: Floats, rate: float, seed: int, ranks: Ranks
) -> Floats:
    """The phases that the sliding window finds in their cosines, with white noise of `size` times `levels`."""
    signals = cosines(phases)
    noise = white_noise(len(phases), seed, ranks)
    for row in range(len(signals)):
        for i in range(ranks.size):
            signals[row, i] += size * levels[row, i] * noise[row, i]
    remove_baseline(signals, baseline)
    return unwrap(angles(slide(signals, window[0]), slide(signals, window[1])), rate)


@joined
def over_strides(phases: Floats, stride: int) -> tuple[Floats, Floats, Floats, Complexes]:
    """For each stride: the rates, the coupling terms at its start, and their means by trapezoids. Z is for each row."""
    count = (len(phases) - 1) // stride
    N = phases.shape[1]
    terms, Z = coupling_terms(phases, 1)
    rates = np.empty((count, N))
    firsts = np.empty((2, count, N))
    means = np.empty((2, count, N))
    for k in range(count):
        start, end = k * stride, (k + 1) * stride
        for i in range(N):
            rates[k, i] = (phases[end, i] - phases[start, i]) / stride
        for term in range(2):
            for i in range(N):
                firsts[term, k, i] = terms[term, start, i]
                means[term, k, i] = (terms[term, start, i] + terms[term, end, i]) / (2 * stride)
            for row in range(start + 1, end):
                for i in range(N):
                    means[term, k, i] += terms[term, row, i] / stride
    return rates, firsts, means, Z


@joined
def less_coupling(rates: Floats, means: Floats, a: float, b: float) -> Floats:
    residuals = np.empty(rates.shape)
    for k in range(len(rates)):
        for i in range(rates.shape[1]):
            residuals[k, i] = rates[k, i] - a * means[0, k, i] - b * means[1, k, i]
    return residuals


@joined
def residual_moments(
    residuals: Floats, firsts: Floats, weights: Floats, rows_too: bool, lags: np.ndarray, carry_over: float
) -> Floats:
    """For each oscillator: its centred residuals times each of the `firsts`, and their covariances at the lags."""
    count, N = residuals.shape
    own = centre(residuals, weights, rows_too)
    moments = np.zeros((2 + lags.size, N))
    for term in range(2):
        instrument = centre(firsts[term], weights, rows_too)
        # What carries over from a phase to its rate looks like a pull, in proportion to the term's slope. That slope
        # follows r², which near the onset differs so much between runs that it would hide the coupling.
        slopes = firsts[1 - term]
        false_pull = carry_over * (1 - 2 * term)
        for k in range(count):
            for i in range(N):
                moments[term, i] += (instrument[k, i] * own[k, i] - false_pull * weights[i] * slopes[k, i]) / count
    for index in range(lags.size):
        lag = lags[index]
        for k in range(lag, count):
            now = own[k]
            before = own[k - lag]
            for i in range(N):
                moments[2 + index, i] += now[i] * before[i] / (count - lag)
    return moments
