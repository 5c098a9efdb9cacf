"""Visitors with the same run and the same settings, as in a class, see the same screen. It is rendered once."""

import threading
import weakref
from dataclasses import dataclass, field

from kscore.live.live_run import LiveRun

from ..state.links import APPEARANCE
from ..state.session import Session
from .screen import Screen, render_screen

MOST_KEPT = 3  # for each run


@dataclass
class _Screens:
    lock: threading.Lock = field(default_factory=threading.Lock)
    by_state: dict[tuple[object, ...], Screen] = field(default_factory=dict)


_screens: weakref.WeakKeyDictionary[LiveRun, _Screens] = weakref.WeakKeyDictionary()


def shared_screen(session: Session) -> Screen:
    screens = _screens.setdefault(session.work.live, _Screens())
    with screens.lock:
        state = _state_of(session)
        if state not in screens.by_state:
            screens.by_state[state] = render_screen(session)
            if len(screens.by_state) > MOST_KEPT:
                del screens.by_state[next(iter(screens.by_state))]
        return screens.by_state[state]


def _state_of(session: Session) -> tuple[object, ...]:
    """All that `render_screen` looks at. The references are weak, so that nothing here keeps a visitor's data alive."""
    settings, live, pin, tasks = session.settings, session.work.live, session.pin, session.work.tab_tasks.all
    values = settings.values() | dict.fromkeys(APPEARANCE) | {"answer": bool(settings.answer)}
    parts = live.estimate, settings.own, pin and pin.run, pin and pin.run.estimate, *tasks
    progress: tuple[object, ...] = (
        live.finished,
        live.time,
        live.refinements,
        *(task and task.progress for task in tasks),
    )
    progress += session.work.aids_progress
    step = session.progress.step
    return *values.values(), step and (step.show, step.hold), *progress, *(part and weakref.ref(part) for part in parts)
