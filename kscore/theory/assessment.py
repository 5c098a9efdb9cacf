"""Which theory applies to a run, and what limits it. The page, the command line and sweeps all ask here."""

import math
from dataclasses import dataclass

from kscore.distributions.interface import unit_density
from kscore.distributions.measured import Measured
from kscore.errors import TheoryError, non_negative, one_of, whole
from kscore.model import SAMPLINGS, SETTLED_AGE, YOUNG_AGE, Model, check_model, echo_time
from kscore.theory.prediction import is_mirror_case
from kscore.theory.states import State, mean_field, nearest_state
from kscore.theory.thresholds import critical_couplings

FEW_ROGUES = 50
# K/K_crit between which a theory is known to miss. docs/theory.md has the measurements.
NEAR_ONSET = (0.9, 1.1)
NEAR_ONSET_SETTLED = (0.7, 1.03)
NEAR_ONSET_MIRROR = (0.7, 1.3)
# At N = 1000, this lag is enough to break the mirror symmetry.
NEARLY_MIRROR = 0.003

LIMITS = {
    "still settling": "No theory holds yet: V is on its way from the linear response to the settled value.",
    "near onset": "Near the onset, none of these theories is reliable.",
    "few rogues": "With so few rogues, the theories are only rough.",
    "returned incoherence": "Where incoherence has returned, the settled V is far too low.",
    "nearly mirrored": "At so small a lag, V lies between the mirror case and the general one.",
    "memory": "No theory covers an aligned start here.",
    "another state": "The run and the theory disagree on whether there is a cluster.",
    "ties": "Many frequencies are equal. They clump, which can make V several times the prediction.",
    "one draw": "The theory is an average over draws of the frequencies; one draw scatters around it.",
}


@dataclass(frozen=True)
class Assessment:
    """`theory` is the one that applies, or None. `limits` are keys of what weakens it, such as "near onset".

    `reason` says in one sentence why the paper's prediction and this run may differ, or why there is none.
    """

    state: State | None
    theory: str | None
    limits: tuple[str, ...]
    reason: str

    @property
    def cautions(self) -> tuple[str, ...]:
        """One sentence for each limit."""
        return tuple(LIMITS[limit] for limit in self.limits)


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
    first, last = (math.inf, math.inf) if ages is None else (non_negative("age", age) for age in ages)
    try:
        state = mean_field(model) if mean_r is None else nearest_state(model, mean_r)
    except TheoryError as error:
        return Assessment(None, None, (), str(error))

    echo = echo_time(model.distribution, N)
    theory: str | None = "response"
    if sampling == "equiprobable" and last > YOUNG_AGE * echo:
        theory = "settled" if first >= SETTLED_AGE * echo * (1 - 1e-3) else None
    rogues = expected_rogues(model, state, N, sampling)
    if rogues == 0:
        locked = "Every oscillator is locked, so r stays constant and V is 0."
        if expected_rogues(model, state, 10**9, sampling) == 0:
            return Assessment(state, "bare", (), locked)
        return Assessment(state, None, (), f"{locked} The theories count a tail of rogues that this N does not reach.")

    mirror = theory == "settled" and is_mirror_case(model, state, sampling)
    thresholds = critical_couplings(model.distribution, model.lam)
    low, high = NEAR_ONSET_MIRROR if mirror else NEAR_ONSET_SETTLED if theory == "settled" else NEAR_ONSET
    settled_cluster = theory == "settled" and state.r > 0
    holds = {
        "still settling": theory is None,
        "near onset": any(low < model.K / K < high and state.r < 0.75 for K in thresholds),
        "few rogues": rogues < FEW_ROGUES,
        "returned incoherence": theory == "settled" and not state.r and any(model.K > K * 1.001 for K in thresholds),
        "nearly mirrored": settled_cluster and 1e-12 < abs(model.lam) < NEARLY_MIRROR,
        "ties": unit_density(model.distribution).features.tied and model.K > 0,
        "one draw": sampling != "equiprobable",
    }
    limits = tuple(limit for limit, applies in holds.items() if applies)
    return Assessment(state, theory, limits, _reason(model, state, theory, mirror, limits))


def expected_rogues(model: Model, state: State, N: int, sampling: str) -> int:
    if state.Omega is None:
        return N
    below, above = model.distribution.cdf([state.Omega - model.K * state.r, state.Omega + model.K * state.r])
    if sampling == "equiprobable":  # the quantiles j/(N + 1) in each tail
        return min(int(below * (N + 1)) + int((1 - above) * (N + 1)), N)
    return round(N * (1 - above + below))


def _reason(model: Model, state: State, theory: str | None, mirror: bool, limits: tuple[str, ...]) -> str:
    if model.K == 0:
        return "Without coupling nothing acts back on the oscillators, and all the theories agree."
    if mirror:
        return (
            "At λ = 0 the oscillators at ±ω move as mirror images, so all of ζ goes into r, "
            "where the paper counts half."
        )
    start = "The paper holds the mean field constant, but "
    if theory == "settled" and (state.r or not {"near onset", "returned incoherence"} & set(limits)):
        if state.r:
            return start + "its fluctuations act back on the oscillators and, in a long run, rearrange the rogues."
        return start + "feedback skews the spectrum; in a long run its total, and so V, returns to the paper's."
    if state.r:
        return start + "its fluctuations act back on the oscillators that cause them."
    return start + "each chance alignment pulls in more oscillators, which amplifies it."
