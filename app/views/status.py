"""The page's sentences: the clocks, the method and notices."""

import time

from ..state.session import Session
from .controls import CHOICE_NAMES
from .markup import fragment

STARVED_SECONDS = 3.0
BUSY = "The server is busy, so V stays less precise for now."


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


def busy_note(session: Session) -> str:
    live = session.work.live
    is_starved = time.monotonic() - live.worked_at > STARVED_SECONDS and not (live.finished or session.stopped)
    return fragment("text", BUSY) if is_starved and live.estimate else ""


def method_line(session: Session) -> str:
    integrator = session.work.picture.integrator
    name = integrator.stepper.name
    return fragment("text", f"{CHOICE_NAMES.get(name, name.capitalize())}, dt = {integrator.dt:.3g}")
