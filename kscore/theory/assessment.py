"""Which theory applies to a run, and what limits it. The page, the command line and sweeps all ask here."""

import math
from dataclasses import dataclass, field

from kscore.display import html_table
from kscore.distributions.measured import Measured
from kscore.errors import TheoryError, one_of, whole
from kscore.model import SAMPLINGS, SETTLED_AGE, YOUNG_AGE, Model, check_model, echo_time, is_noisy
from kscore.theory.limits import CAUTIONS, STILL_SETTLING, distance_to_onset, limits_of
from kscore.theory.prediction import RAYLEIGH_VARIANCE, Prediction, check_ages, is_mirror_case, predict
from kscore.theory.rogues import expected_rogues
from kscore.theory.states import State, mean_field, nearest_state

LOCKED = "Every oscillator is locked, so r stays constant and V is 0."
MIRROR_HALF_FORMED = 0.5  # echo times


@dataclass(frozen=True)
class Assessment:
    """`theory` is the one that applies, or None. `limits` are keys of what weakens it, such as "near onset".

    `reason` says in one sentence why the paper's prediction and this run may differ, or why there is none.
    `prediction` is the best one for this run, at its N and over its ages. It is there while the run is still
    settling too, when `theory` is None.
    """

    state: State | None
    theory: str | None
    limits: tuple[str, ...]
    reason: str
    prediction: Prediction | None = field(default=None, compare=False, repr=False)

    @property
    def cautions(self) -> tuple[str, ...]:
        """One sentence for each limit that weakens `prediction`. "still settling" does not."""
        return tuple(CAUTIONS[limit] for limit in self.limits if limit != STILL_SETTLING)

    def _repr_html_(self) -> str:
        best = self.prediction
        rows = {"prediction": best and best.theory, "V": best and best.V, "why": self.reason}
        return html_table("Assessment", rows | {"cautions": " ".join(self.cautions) or None})


def assess(
    model: Model,
    N: int,
    sampling: str = "equiprobable",
    ages: tuple[float, float] | None = None,
    mean_r: float | None = None,
) -> Assessment:
    """Judge a run that was measured between two `ages`, counted from the last change of parameters.

    Without ages the run is taken as settled. Where stable states coexist, `mean_r` picks the run's.
    A Measured distribution counts as measured, whatever `sampling` says.
    """
    N = whole("N", N, 2, 2**63)
    one_of("sampling", sampling, SAMPLINGS)
    check_model(model)
    if isinstance(model.distribution, Measured):
        sampling = "measured"
    first, last = (math.inf, math.inf) if ages is None else sorted(check_ages(ages))
    try:
        state = mean_field(model) if mean_r is None else nearest_state(model, mean_r)
    except TheoryError as error:
        return Assessment(None, None, (), str(error))

    echo, may_settle = echo_time(model.distribution, N), sampling == "equiprobable" and not is_noisy(model)
    faint = ("faint noise",) if model.noise and not is_noisy(model) else ()
    theory: str | None = "response"
    if may_settle and last > YOUNG_AGE * echo:
        theory = "settled" if first >= SETTLED_AGE * echo * (1 - 1e-3) else None
    mirror = is_mirror_case(model, state, sampling)
    # Mirror images take time to find each other, and until then the run is like any young one.
    best = "response" if not may_settle or (mirror and last < MIRROR_HALF_FORMED * echo) else "settled"
    locked = not is_noisy(model) and expected_rogues(model, state, N, sampling) == 0
    if locked and expected_rogues(model, state, 10**9, sampling) == 0:
        return Assessment(state, "bare", faint, LOCKED, predict(model, "bare", state))
    if locked:
        tail = f"{LOCKED} The paper counts a tail of rogues that this N does not reach."
        still = predict(model, "settled", state, N=N) if sampling == "equiprobable" else None
        return Assessment(state, None, faint, tail, still)

    limits = [*[STILL_SETTLING] * (theory is None), *faint]
    try:
        prediction = predict(model, best, state, sampling, N=N, ages=ages and (first, last))
    except TheoryError as error:
        at_onset = distance_to_onset(model) < 0.01
        return Assessment(state, theory, (*limits, "near onset" if at_onset else "unresolved"), str(error))
    limits += limits_of(prediction, N, sampling, (first / echo, last / echo))
    return Assessment(state, theory, tuple(limits), _reason(prediction, mirror), prediction)


def _reason(prediction: Prediction, mirror: bool) -> str:
    if prediction.model.K == 0:
        return "Without coupling nothing acts back on the oscillators, and all the theories agree."
    if is_noisy(prediction.model):
        return "With noise, the linear response needs no calibration. A constant field leaves its feedback out."
    if mirror and prediction.theory == "settled":
        return (
            "At λ = 0 the oscillators at ±ω move as mirror images, so all of ζ goes into r, "
            "where the paper counts half."
        )
    start = "The paper holds the mean field Z constant, but "
    if prediction.state.r:
        return start + "its fluctuations act back on the oscillators that cause them."
    if abs(prediction.V / RAYLEIGH_VARIANCE - 1) < 0.05 and prediction.theory == "settled":
        return start + "feedback skews the spectrum; in a long run its total, and so V, stays near the paper's."
    return start + "each chance alignment pulls in more oscillators, which changes its size."
