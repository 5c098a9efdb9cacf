"""All that the views may see of a visitor. Equal scenes look alike, so the key follows from the fields by itself."""

import weakref
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from kscore.live.advice import Advice
from kscore.live.live_run import LiveRun
from kscore.live.network.drawing import Drawing
from kscore.live.tasks import AgeingTask, ChaosTask, CurveTask, SweepTask

from ..state.lesson_parser import Step
from ..state.links import APPEARANCE
from ..state.own_frequencies import OwnFrequencies
from ..state.pins import Pin
from ..state.remedies import RemedySearch, search_for
from ..state.session import Session
from ..state.settings import SKIPPED, Settings


@dataclass(frozen=True)
class Scene:
    """Whatever here changes by itself has a `progress` that changes with it."""

    values: dict[str, Any]  # of the settings
    own: OwnFrequencies | None
    live: LiveRun
    is_from_the_start: bool
    advice: Advice
    search: RemedySearch | None
    drawing: Drawing | None
    ageing: AgeingTask | None
    chaos: ChaosTask | None
    curves: CurveTask | None
    sweep: SweepTask | None
    pin: Pin | None
    step: Step | None
    held: bool

    @cached_property
    def settings(self) -> Settings:
        settings = Settings(**self.values)
        settings.own = self.own
        return settings

    @cached_property
    def key(self) -> object:
        """It keeps nothing of the visitor's alive."""
        return _stamp(self)


def scene_of(session: Session) -> Scene:
    """Without the page's looks and the student's own choice, so that a whole class has one scene."""
    settings = session.settings
    work = session.work
    values = {name: value for name, value in settings.values().items() if name not in APPEARANCE}
    return Scene(
        values | {"answer": SKIPPED if settings.answer else 0},
        settings.own,
        work.live,
        work.is_from_the_start,
        work.advice,
        search_for(work.live),
        work.drawing,
        work.tab_tasks.ageing,
        work.tab_tasks.chaos,
        work.tab_tasks.curves,
        work.tab_tasks.sweep,
        session.pin,
        session.progress.step,
        session.progress.held,
    )


class _Same:
    """Equal to another for as long as both stand for the same living object."""

    def __init__(self, thing: object) -> None:
        self.reference = weakref.ref(thing)
        self._id = id(thing)

    def __hash__(self) -> int:
        return self._id

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and self.reference() is other.reference() is not None


def _stamp(thing: Any) -> object:
    if thing is None or isinstance(thing, str | int | float):
        return thing
    if isinstance(thing, dict):
        return tuple(thing), _stamp(list(thing.values()))
    if isinstance(thing, tuple | list):
        return tuple(map(_stamp, thing))
    if isinstance(thing, Scene | Pin):
        return _stamp([getattr(thing, one.name) for one in fields(thing)])
    return _Same(thing), _stamp(getattr(thing, "progress", None))
