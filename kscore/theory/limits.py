"""Where a prediction is known to miss. docs/theory.md has the measurements behind these bounds."""

import math

from kscore.distributions.interface import unit_density
from kscore.errors import TheoryError
from kscore.model import Model, echo_time, is_noisy
from kscore.theory.prediction import Prediction, is_mirror_case, predict
from kscore.theory.rogues import expected_rogues
from kscore.theory.thresholds import known_thresholds

STILL_SETTLING = "still settling"
CAUTIONS = {
    "near onset": "So near the onset, at this N, no theory here is reliable.",
    "small cluster": "The cluster is hardly larger than the fluctuations, so the theories are only rough.",
    "few rogues": "With so few rogues, the theories are only rough.",
    "barely stable": "This state is about to start swinging, so the theories are only rough.",
    "weak mirror": "At λ = 0 and so small an r, the predicted V is a tenth or more too high.",
    "nearly mirrored": "At so small a lag, V lies between the mirror case and the general one.",
    "mirror forming": "At λ = 0, V roughly doubles while the run settles, and no theory follows that.",
    "first echo": "At so small a lag, the prediction is only rough during the first echoes.",
    "few oscillators": "With so few oscillators, the theories are only rough.",
    "few locked": "So few oscillators are locked that ζ, which is measured against them, is only roughly predicted.",
    "weak noise": "Under so weak a noise the run still partly settles, so V may be lower by a tenth or more.",
    "faint noise": "This noise is too faint for the theory to resolve, so the predictions are those without noise.",
    "unresolved": "The theory has no answer here.",
    "memory": "No theory covers an aligned start here.",
    "another state": "The run and the theory disagree on whether there is a cluster.",
    "ties": "Many frequencies are equal. They clump, which can make V several times the prediction.",
    "one draw": "The theory is an average over draws of the frequencies; one draw scatters around it.",
}
# These pass as the run grows older.
LIMITS_OF_AGE = ("mirror forming", "first echo")

FEW_ROGUES, FEW_OSCILLATORS = 40, 10
SMALL_CLUSTER = 25  # N r∞²
NEAR_ONSET = 3  # N (K/K_crit − 1)²
# The linear response diverges at the onset, and is not trusted within this share of it at any N.
NEAR_ONSET_RESPONSE = 0.1
BARELY_STABLE = 10  # the linear response's V over the settled one
WEAK_MIRROR = 0.7  # r∞
WEAK_NOISE = 150  # D times the echo time
NEARLY_MIRROR = 0.003  # at N = 1000, this lag is enough to break the symmetry


def limits_of(prediction: Prediction, N: int, sampling: str, ages: tuple[float, float]) -> list[str]:
    """`ages` are in echo times, and infinite for a long run."""
    model, state, settled = prediction.model, prediction.state, prediction.theory == "settled"
    distance, mirror = distance_to_onset(model), is_mirror_case(model, state, sampling)
    too_near = not state.r and distance < 0.3 and N * distance**2 < NEAR_ONSET
    noisy, rogues = is_noisy(model), expected_rogues(model, state, N, sampling)
    features = unit_density(model.distribution).features
    holds = {
        "near onset": too_near or (not settled and distance < NEAR_ONSET_RESPONSE and state.r < 0.75),
        "small cluster": 0 < N * state.r**2 < SMALL_CLUSTER,
        "few rogues": not noisy and rogues < (FEW_ROGUES if state.r or not settled else FEW_OSCILLATORS),
        "few oscillators": noisy and N < FEW_ROGUES,
        "few locked": noisy and state.r > 0 and N - rogues < FEW_ROGUES <= N,
        "weak noise": noisy
        and sampling == "equiprobable"
        and model.K > 0
        and rogues > 0
        and model.noise * echo_time(model.distribution, N) < WEAK_NOISE,
        "barely stable": settled and state.r > 0 and distance > 0.05 and _amplification(prediction) > BARELY_STABLE,
        "weak mirror": settled and mirror and state.r < WEAK_MIRROR,
        "nearly mirrored": settled and state.r > 0 and 1e-12 < abs(model.lam) < NEARLY_MIRROR,
        "mirror forming": mirror and ages[1] > 0.05 and _share_between(ages, 0, 1.5) > 0.05,
        "first echo": settled
        and not state.r
        and abs(model.lam) < 0.35
        and distance < 0.6
        and _share_between(ages, 0.2, 2) > 0.3,
        "ties": features.tied and model.K > 0 and model.noise < features.finest_width * model.distribution.width,
        "one draw": sampling != "equiprobable",
    }
    return [limit for limit, applies in holds.items() if applies]


def distance_to_onset(model: Model) -> float:
    """To the nearest threshold, as a share of it."""
    return min((abs(model.K / K - 1) for K in known_thresholds(model)), default=math.inf)


def _amplification(prediction: Prediction) -> float:
    try:
        return predict(prediction.model, "response", prediction.state).V / max(prediction.V, 1e-300)
    except TheoryError:
        return math.inf


def _share_between(ages: tuple[float, float], low: float, high: float) -> float:
    first, last = ages
    if first == last:
        return float(low <= first < high)
    return max(min(last, high) - max(first, low), 0) / (last - first)
