"""The page's sentences: the clocks, notices and offers."""

from kscore.live.live_run import MOST_REFINEMENTS
from kscore.theory.limits import LIMITS_OF_AGE

from ..state.session import Session
from .markup import fragment
from .snapshot import Snapshot


def notice(text: str, action: str = "dismiss") -> str:
    return fragment("notice", text, action)


def clocks(session: Session) -> str:
    live = session.live
    if session.paused or session.held:
        stage = "paused"
    elif live.time < live.transient:
        stage = f"warming up, {live.time / live.transient:.0%}"
    else:
        stage = "done" if live.finished else "measuring"
    return fragment("clocks", live.time, stage)


def offers(snapshot: Snapshot) -> dict[str, object]:
    """What the visitor can do next about this measurement."""
    live = snapshot.session.live
    limits = snapshot.comparison.assessment.limits
    too_young = not live.may_move_on and live.transient < live.settles_at and any(x in limits for x in LIMITS_OF_AGE)
    return {
        "refine": snapshot.finished
        and live.refinements < MOST_REFINEMENTS
        and bool(snapshot.estimate and snapshot.estimate.V),
        "old_enough": live.time > live.settles_at,
        "settles_at": live.settles_at if too_young else None,
    }
