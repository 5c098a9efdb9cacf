"""What an estimation is worth, in plain words."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.inference.checks import CHECKS, MOST_DEVIATIONS, Outcome, compare
from kscore.inference.estimation import Estimation
from kscore.inference.parameters import Parameters
from kscore.recording.time_units import with_unit

HEADLINES = {
    "misfit": "The model does not describe this recording, so these numbers are effective values at best.",
    "uncoupled": "No coupling was detected in this recording.",
    "uncertain": "This recording does not determine K well.",
    "fits": "The model describes this recording in every respect that was checked.",
}
LARGEST_DISTANCE = 4.0  # in standard deviations, between the moments that should match
NOISELESS = 0.01  # the residuals' share of the rates' variance
ROUNDING = 1e-8  # of the variance between oscillators. Rates that vary less than this are constant
ROUGH_ERROR = 0.25  # relative to K
CLEAR_COUPLING = 3.0  # standard errors
# As shares of the mean frequency: a drift, a shift from the natural frequency, and an error of the coupling.
SMALLEST_DRIFT = 0.01
FAR_PERIOD = 0.1
VAGUE_PERIOD = 0.05
CLEAR_CLUSTER = 10  # N·r², which is 1 for phases that are spread at random


@dataclass(frozen=True)
class Verdict:
    name: str
    cautions: tuple[str, ...]
    outcomes: dict[str, Outcome]
    failed: tuple[str, ...]  # of those checks


def judge(estimation: Estimation, fitted: Parameters) -> Verdict:
    outcomes = {name: compare(name, estimation.seen, estimation.simulated) for name in CHECKS}
    failed = _failed(estimation, outcomes)
    misfits = [CHECKS[name].meaning(outcomes[name]) for name in failed]
    if estimation.distance > LARGEST_DISTANCE and _is_noisy(estimation):
        misfits.append("no values of K, λ and the noise give the rates of phase their recorded statistics")
    findings = {
        "misfit": [f"Misfit: {misfit}." for misfit in misfits],
        "uncoupled": _no_coupling(estimation),
        "uncertain": _uncertainty(estimation, fitted),
    }
    name = next((name for name, sentences in findings.items() if sentences), "fits")
    cautions = [sentence for sentences in findings.values() for sentence in sentences]
    cautions += [*(_drifting_period(estimation) if failed else []), *_far_period(estimation, fitted)]
    return Verdict(name, (*cautions, *_remarks(estimation)), outcomes, failed)


def _is_noisy(estimation: Estimation) -> bool:
    source = estimation.recorded.source
    rates = estimation.recorded.rates
    residual = estimation.seen.moments[2].mean()
    variance = source.centred(rates).var() + ROUNDING * rates.var()
    shift = source.stride * math.sqrt(residual * len(rates))
    return bool(residual >= NOISELESS * variance and shift >= source.least_shift)


def _failed(estimation: Estimation, outcomes: dict[str, Outcome]) -> tuple[str, ...]:
    noisy = _is_noisy(estimation)
    beyond = (name for name, outcome in outcomes.items() if outcome.deviations > MOST_DEVIATIONS)
    return tuple(name for name in beyond if noisy or not CHECKS[name].needs_noise)


def _no_coupling(estimation: Estimation) -> list[str]:
    if not estimation.is_uncoupled:
        return []
    return [
        "The recording is compatible with no coupling, so λ means nothing. Uncoupled oscillators would look at least "
        f"this coupled {estimation.chance:.0%} of the time."
    ]


def _uncertainty(estimation: Estimation, fitted: Parameters) -> list[str]:
    if not estimation.converged:
        return ["The recording cannot determine K: the search settled on no values, so the errors are infinite."]
    sideways = fitted.K * fitted.lam_error if math.isfinite(fitted.lam_error) else 0.0
    if max(fitted.K_error, sideways) > ROUGH_ERROR * fitted.K and not estimation.is_uncoupled:
        evidence = "is too near 0 to prove" if CLEAR_COUPLING * fitted.K_error > fitted.K else "still suggests"
        return [
            f"K and λ are poorly determined, and their errors are only rough. K {evidence} that there is coupling. A "
            "longer recording would help."
        ]
    return []


def _period(estimation: Estimation, rate: float) -> str:
    """`rate` is in the recording's own unit of time."""
    return with_unit(float(f"{math.tau / abs(rate):.3g}"), estimation.recorded.source.recording.unit)


def _has_periods(estimation: Estimation) -> bool:
    """Which phases in a rotating frame have not."""
    rates = estimation.recorded.time_means[0]
    return bool(abs(rates.mean()) > 3 * rates.std() + math.tau / estimation.recorded.duration)


def _drifting_period(estimation: Estimation) -> list[str]:
    source = estimation.recorded.source
    paces = estimation.seen.paces
    changes = np.diff([one.paces for one in estimation.simulated])
    excess = abs(paces[1] - paces[0] - changes.mean())
    is_clear = excess > max(MOST_DEVIATIONS * changes.std(ddof=1), SMALLEST_DRIFT * abs(paces.mean()))
    if not (is_clear and source.are_many and _has_periods(estimation) and paces.prod() > 0):
        return []
    first, last = (_period(estimation, pace / source.interval) for pace in paces)
    return [
        f"The common period drifts from {first} to {last}. That alone makes the oscillators seem to move together or "
        "to follow an outside rhythm, but it hardly biases K: in synthetic recordings, a drift of up to 10% moved the "
        "median K by under 5%."
    ]


def _far_period(estimation: Estimation, fitted: Parameters) -> list[str]:
    seen = float(estimation.recorded.rates.mean()) / estimation.recorded.source.interval
    natural = float(fitted.frequencies.mean())
    is_vague = fitted.K * min(fitted.lam_error, 1) + fitted.K_error > VAGUE_PERIOD * abs(seen)
    if not (_has_periods(estimation) and abs(natural - seen) > FAR_PERIOD * abs(seen) and is_vague):
        return []
    return [
        f"The oscillators tick every {_period(estimation, seen)}, but the fit gives them a natural period of "
        f"{_period(estimation, natural)}. The difference rests on K sin λ, which is poorly known here, so do not "
        "trust the natural frequencies."
    ]


def _remarks(estimation: Estimation) -> list[str]:
    source = estimation.recorded.source
    weights = source.weights
    remarks = list(source.doubts)
    if weights.size * estimation.seen.r.mean() ** 2 < CLEAR_CLUSTER:
        remarks.append("The oscillators are few, or form no clear cluster. If others went unrecorded, K is too low.")
    if unsteady := int((weights == 0).sum()):
        remarks.append(
            f"{unsteady:,} of the {weights.size:,} signals lose their rhythm at times. They count in the mean field, "
            "but have no weight in the fit, and their frequencies are unreliable."
        )
    return remarks
