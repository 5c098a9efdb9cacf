"""The page's sentences: the state, the clocks, and notices."""

import contextlib

from kscore.errors import TheoryError
from kscore.live.live_run import MOST_REFINEMENTS
from kscore.measurement.estimate import has_cluster
from kscore.measurement.transient import settling_time
from kscore.theory.assessment import expected_rogues
from kscore.theory.states import stable_states
from kscore.theory.thresholds import critical_couplings

from ..state.session import Session
from .markup import digits, fragment
from .snapshot import Snapshot


def notice(text: str, action: str = "dismiss") -> str:
    return fragment("notice", text, action)


def state_sentence(snapshot: Snapshot) -> str:
    assessment, model, N = snapshot.comparison.assessment, snapshot.model, snapshot.session.live.N
    state, estimate = assessment.state, snapshot.estimate
    if state is None:
        return fragment("state", "No prediction", assessment.reason)
    thresholds = critical_couplings(model.distribution, model.lam)
    rogues = (
        estimate.rogues
        if estimate and has_cluster(estimate)
        else expected_rogues(model, state, N, snapshot.session.live.sampling)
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


def clocks(session: Session) -> str:
    live = session.live
    if session.paused:
        stage = "paused"
    elif live.time < live.transient:
        stage = f"transient, {live.time / live.transient:.0%}"
    else:
        stage = "done" if live.finished else "measuring"
    return fragment("clocks", live.time, stage)


def offers(snapshot: Snapshot) -> dict[str, object]:
    """What the visitor can do next about this measurement."""
    live = snapshot.session.live
    needed = settling_time(live.picture.integrator)
    unsettled = live.sampling == "equiprobable" and live.transient < 0.999 * needed
    return {
        "refine": snapshot.finished
        and live.refinements < MOST_REFINEMENTS
        and bool(snapshot.estimate and snapshot.estimate.V),
        "old_enough": live.time > needed,
        "settles_at": needed if unsettled else None,
    }
