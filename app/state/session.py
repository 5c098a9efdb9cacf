"""One visitor: a change of settings goes from here to the lesson and to the running work."""

from collections.abc import Mapping
from typing import Any

from kscore.errors import InputError
from kscore.live.description import Description
from kscore.live.pool import Work

from .attendance import Attendance
from .couplings import suited_values
from .fits import VisitorFit
from .links import APPEARANCE, AROUND_A_STEP, with_usual_coupling
from .pins import Pin, pin_step
from .progress import LESSON_KEYS, LessonProgress
from .settings import DEFAULTS, OWN, PHYSICS, PRESET_DEFAULTS, SKIPPED, Settings
from .work import RunningWork


class Session:
    """Only the visitor's own requests change it. The background threads just read `tasks`."""

    def __init__(self, link: Mapping[str, str]) -> None:
        self.settings = Settings()
        self.work = RunningWork(self.settings)
        self.progress = LessonProgress(self.settings)
        self.pin: Pin | None = None
        self.fit: VisitorFit | None = None
        self.description: Description | None = None  # of the recording that the dialog shows
        self.previewed_recording: str | None = None  # the digest of what the dialog shows
        self.attendance = Attendance()
        self.complaints = self._apply(_completed(link), link.keys() <= AROUND_A_STEP)
        self.restart()

    @property
    def stopped(self) -> bool:
        return self.work.paused or self.progress.held

    def tasks(self) -> list[Work]:
        pin = self.pin
        ghost = [pin.run.work] if pin and pin.from_lesson else []
        return self.work.aids + ([] if self.stopped else [self.work.live.work, *ghost, *self.work.tab_tasks.due])

    def change(self, changes: Mapping[str, Any], restart: bool = False) -> None:
        before = self.settings.values()
        work = self.work
        self.complaints = self._apply(changes, follow_lesson=True)
        kinds = {before["distribution"], self.settings.distribution}
        if changes.keys() == {"distribution"} and OWN in kinds and len(kinds) == 2:
            self.complaints += self.settings.apply(self._suited_values(before["K"], before["noise"]))
        changed = {name for name in PHYSICS if getattr(self.settings, name) != before[name]}
        new_step = self.progress.step if changes.keys() & LESSON_KEYS else None
        if new_step:
            work.paused = False
        elif self.progress.held and changed:  # the question was about other settings
            self.settings.answer = SKIPPED
        if restart or (new_step and new_step.fresh):
            self.restart()
        elif changed and not work.carry_on(changed):
            paused = work.paused
            self.restart()
            if paused and not self.progress.held:
                work.toggle_pause()
        work.tab_tasks.follow(self.settings, work.live)

    def open_link(self, link: Mapping[str, str]) -> None:
        """As the browser's Back and Forward do. How the page looks stays as it is."""
        kept = {name: getattr(self.settings, name) for name in APPEARANCE}
        self.complaints = self._apply(DEFAULTS | with_usual_coupling(link) | kept, link.keys() <= AROUND_A_STEP)
        self.restart()

    def load_preset(self, changes: Mapping[str, Any]) -> None:
        self.change(PRESET_DEFAULTS | dict(changes) | {"lesson": ""}, restart=True)
        if self.settings.there_and_back:
            self.work.tab_tasks.start_sweep(self.settings, self.work.live)

    def restart(self) -> None:
        self.work.restart(warm=bool(self.progress.step and self.progress.step.warm))

    def toggle_pause(self) -> None:
        if self.progress.held:
            self.settings.answer = SKIPPED
        else:
            self.work.toggle_pause()

    def cancel_fit(self) -> None:
        if self.fit:
            self.fit.task.cancel()

    def present_description(self) -> Description:
        if self.description is None:
            raise InputError("No recording is described: load one first.")
        return self.description

    def finished_fit(self) -> VisitorFit:
        if self.fit is None or self.fit.task.result is None:
            raise InputError("There is no finished fit: load a recording and fit it first.")
        return self.fit

    def _suited_values(self, K: float, noise: float) -> dict[str, float]:
        g = self.settings.model().distribution
        own = self.settings.own_in_use
        return own.suited_values(K, noise) if own else suited_values(K, noise, g)

    def _apply(self, changes: Mapping[str, Any], follow_lesson: bool) -> list[str]:
        complaints = self.settings.apply(changes) + self.progress.follow(changes, follow_lesson)
        if changes.keys() & LESSON_KEYS:
            lesson = self.progress.lesson
            step = self.progress.step
            if lesson and step and step.pin:
                self.pin = pin_step(lesson.steps[self.settings.step - 2])
            elif self.pin and self.pin.from_lesson:
                self.pin = None
        return complaints


def _completed(link: Mapping[str, str]) -> dict[str, Any]:
    """A K that suited frequencies which are gone means nothing now."""
    if link.get("distribution", "").strip().lower() != OWN:
        return with_usual_coupling(link)
    others = {name: text for name, text in link.items() if name not in ("K", "lesson")}
    return {**link, "K": with_usual_coupling(others)["K"], "dt": None, "noise": 0}
