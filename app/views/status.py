"""The page's sentences: the clocks and notices."""

from ..state.session import Session
from .markup import fragment


def notice(text: str, action: str = "dismiss") -> str:
    return fragment("notice", text, action)


def clocks(session: Session) -> str:
    live = session.work.live
    if session.stopped:
        stage = "paused"
    elif live.time < live.transient:
        stage = f"warming up, {live.time / live.transient:.0%}"
    else:
        stage = "done" if live.finished else "measuring"
    return fragment("clocks", live.time, stage)
