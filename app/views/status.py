"""The page's sentences: the clocks, the method and notices."""

from ..state.session import Session
from .controls import CHOICE_NAMES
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


def method_line(session: Session) -> str:
    integrator = session.work.picture.integrator
    name = integrator.stepper.name
    return fragment("text", f"{CHOICE_NAMES.get(name, name.capitalize())}, dt = {integrator.dt:.3g}")
