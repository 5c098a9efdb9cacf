"""What an estimation is worth, in plain words."""

import math
from dataclasses import dataclass

from kscore.inference.checks import CHECKS, MOST_DEVIATIONS, Outcome, compare
from kscore.inference.estimation import Estimation
from kscore.inference.parameters import Parameters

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
        return ["K and λ are poorly determined, and their errors are only rough. A longer recording would help."]
    return []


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
