"""The page's sentences: the state, the clocks, and notices."""

import contextlib

from kscore.errors import TheoryError
from kscore.experiments.transient import settling_time
from kscore.live.experiment import MOST_REFINEMENTS
from kscore.theory.assessment import expected_rogues
from kscore.theory.states import stable_states
from kscore.theory.thresholds import critical_couplings

from ..workbench import Workbench
from .markup import digits, fragment
from .scene import Scene


def notice(text: str, action: str = "dismiss") -> str:
    return fragment("notice", text, action)


def state_sentence(scene: Scene) -> str:
    assessment, model, N = scene.comparison.assessment, scene.model, scene.bench.experiment.N
    state, estimate = assessment.state, scene.estimate
    if state is None:
        return fragment("state", "No prediction", assessment.reason)
    thresholds = critical_couplings(model.distribution, model.lam)
    rogues = (
        estimate.rogues
        if estimate and estimate._clustered
        else expected_rogues(model, state, N, scene.bench.experiment.sampling)
    )
    if any(abs(model.K / K - 1) < 0.005 for K in thresholds):
        name, text = (
            "At the onset",
            "A cluster is only just able to form, and the fluctuations are at their largest.",
        )
    elif not state.r:
        name, text = (
            "Incoherent",
            f"All {N:,} oscillators drift, and r is only the chance alignment of finitely many.",
        )
    elif rogues == 0:
        name, text = "Fully locked", f"All {N:,} oscillators turn as one, and nothing fluctuates."
    else:
        name = "Partly synchronized"
        locked = f"{N - rogues:,}" if estimate else f"About {N - rogues:,}"
        text = f"{locked} oscillators turn as one cluster; {rogues:,} drift past and shake it."
    with contextlib.suppress(TheoryError):
        if others := [other for other in stable_states(model) if other != state]:
            text += f" Also stable here: r = {', '.join(digits(other.r, 2) for other in others)}."
    return fragment("state", name, text)


def clocks(bench: Workbench) -> str:
    experiment = bench.experiment
    if bench.paused:
        stage = "paused"
    elif experiment.time < experiment.transient:
        stage = f"transient, {experiment.time / experiment.transient:.0%}"
    else:
        stage = "done" if experiment.finished else "measuring"
    return fragment("clocks", experiment.time, stage)


def offers(scene: Scene) -> dict[str, object]:
    """What the visitor can do next about this measurement."""
    experiment = scene.bench.experiment
    needed = settling_time(experiment.picture.simulation)
    unsettled = experiment.sampling == "equiprobable" and experiment.transient < 0.999 * needed
    return {
        "refine": scene.finished
        and experiment.refinements < MOST_REFINEMENTS
        and bool(scene.estimate and scene.estimate.V),
        "old_enough": experiment.time > needed,
        "settles_at": needed if unsettled else None,
    }
