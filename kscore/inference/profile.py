"""What the checks measure, in the recording and in each simulation alike."""

import math
from typing import NamedTuple

import numpy as np

from kscore.inference.coupling_function import coefficients, harmonic_terms
from kscore.inference.increments import Increments, mean_products
from kscore.inference.kernels import cosines
from kscore.inference.phase_source import persistence
from kscore.observation.kernels import unwrap
from kscore.support import Floats

MOST_PAIRED = 100  # oscillators whose pairs are examined
# Without these floors, a recording with little noise would fail over effects that are far too small to matter.
NEGLIGIBLE_DRIFT = 0.05  # of K
FAINT = 10  # a harmonic is set against no weaker coupling than shifts a phase by so many of its least shifts
NEGLIGIBLE_LINK = 0.7  # of the mean link K/N, as the scatter between links


class Profile(NamedTuple):
    """Of the recording, or of one simulation."""

    moments: Floats
    frequencies: Floats
    r: Floats
    harmonics: Floats
    checks: dict[str, Floats]
    paces: Floats  # the mean rate of phase at the start and at the end, along a straight line


def profile(increments: Increments, p: Floats) -> Profile:
    source = increments.source
    r = abs(increments.Z)
    K = math.hypot(p[0], p[1])
    residuals = increments.residuals(p)
    frequencies = residuals.mean(axis=0)
    residuals -= frequencies
    centred = source.centred(residuals)
    harmonics, first_two = coefficients(harmonic_terms(increments), centred)
    weakest = FAINT * source.least_shift / increments.duration + 1e-300
    checks = {
        "mean r": r.mean(),
        "V": _log(frequencies.size * r.var()),
        "memory": persistence(centred, 2 * source.lags[0]),
        "drift": _log(_drift(centred, K)),
        "common motion": _log(_common_motion(increments, residuals)) - _log(residuals.std()),
        "outside rhythm": _link_to_a_clock(increments, residuals),
        "wiring": _log(_pairwise_pull(increments, centred, K)),
        "second harmonic": first_two[2:] / max(K, weakest),
    }
    values = {name: np.atleast_1d(value) for name, value in checks.items()}
    return Profile(increments.moments(p), frequencies, r, harmonics, values, _paces(increments))


def _paces(increments: Increments) -> Floats:
    rates = increments.rates.mean(axis=1)
    return np.polyval(np.polyfit(np.linspace(0, 1, rates.size), rates, 1), np.array([0.0, 1.0]))


def _log(value: float) -> float:
    return math.log(max(value, 1e-30))


def _drift(centred: Floats, K: float) -> float:
    """The square of the frequencies' change between the two halves, relative to what white noise would give."""
    changes = 2 * centred[: len(centred) // 2].mean(axis=0)
    negligible = (NEGLIGIBLE_DRIFT * K) ** 2 + 1e-300
    return float((np.mean(changes**2) + negligible) / (4 * centred.var() / len(centred) + negligible))


def _common_motion(increments: Increments, residuals: Floats) -> float:
    """The scatter of the mean residual. The part that follows r² does not count, since a small error in λ causes it."""
    weights = increments.source.weights / increments.source.weights.sum()
    common, lag_term = ((values * weights).sum(axis=1) for values in (residuals, increments.mean_terms[1]))
    lag_term -= lag_term.mean()
    return float(np.std(common - lag_term * np.sum(lag_term * common) / (np.sum(lag_term**2) + 1e-300)))


def _link_to_a_clock(increments: Increments, residuals: Floats) -> float:
    """The residuals' partial correlation with a pull towards a clock that keeps the cluster's mean pace."""
    rows = np.arange(increments.Z.size)
    angles = unwrap(np.angle(increments.Z)[:, None].copy(), float(np.median(increments.rates)))[:, 0]
    pace = np.polyfit(rows, angles, 1, w=abs(increments.Z) ** 2 + 1e-12)[0]
    behind = pace * increments.source.stride * np.arange(len(residuals))[:, None] - increments.phases[:-1]
    pulls = [*increments.first_terms, cosines(behind), cosines(behind - math.pi / 2)]
    terms = [*(pull - pull.mean(axis=0) for pull in pulls), residuals]
    squares = mean_products(terms, terms)
    left = squares[2:, 2:] - squares[2:, :2] @ np.linalg.pinv(squares[:2, :2]) @ squares[:2, 2:]
    return math.hypot(left[0, 2], left[1, 2]) / math.sqrt(max((left[0, 0] + left[1, 1]) * squares[4, 4], 1e-300))


def _pairwise_pull(increments: Increments, centred: Floats, K: float) -> float:
    """How much more a residual follows single other oscillators, apart from the mean field, than chance explains."""
    chosen = increments.source.ranks.argsort()[:: math.ceil(centred.shape[1] / MOST_PAIRED)]
    phases = np.ascontiguousarray(increments.phases[:-1, chosen])
    residuals = centred[:, chosen]
    own = cosines(phases) - 1j * cosines(phases - math.pi / 2)  # e^{−iθ}
    others = (own - own.mean(axis=1, keepdims=True)).conj()
    products = (residuals * own).T @ others / len(own)
    means = own.T @ others / len(own)
    variances = np.mean(abs(others) ** 2, axis=0) - abs(means) ** 2
    by_chance = np.mean(residuals**2, axis=0)[:, None] * variances / len(own)
    pairs = ~np.eye(chosen.size, dtype=bool)
    negligible = np.mean((NEGLIGIBLE_LINK * K / centred.shape[1] * variances[pairs] / 2) ** 2) + 1e-300
    return float((np.mean(abs(products[pairs]) ** 2) + negligible) / (by_chance[pairs].mean() + negligible))
