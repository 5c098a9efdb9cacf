"""Where a visitor is in a lesson."""

from collections.abc import Mapping
from typing import Any

from kscore.errors import InputError

from .lesson_parser import Lesson, Step
from .lessons import lesson_after, read_lesson
from .settings import PRESET_DEFAULTS, SKIPPED, Settings

LESSON_KEYS = {"lesson", "step"}


class LessonProgress:
    """The lesson's name, the step and the answer are settings, so that a link holds them."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.lesson: Lesson | None = None

    @property
    def step(self) -> Step | None:
        lesson = self.lesson  # read once, and in bounds, since the background threads ask too
        return lesson.steps[min(self._settings.step, len(lesson.steps)) - 1] if lesson else None

    @property
    def held(self) -> bool:
        """Whether the run is waiting for the student's answer."""
        step = self.step
        return bool(step and step.hold and not self._settings.answer)

    def turn(self, forward: bool, reveal_first: bool) -> dict[str, Any]:
        """The changes that lead on or back. With `reveal_first`, an open question is run before it is left."""
        settings = self._settings
        lesson = self.lesson
        step = self.step
        if lesson is None or step is None or (not forward and settings.step == 1):
            return {}
        if forward and reveal_first and step.choices and not settings.answer:
            return {"answer": SKIPPED}
        if forward and settings.step == len(lesson.steps):
            return {} if settings.embed else {"lesson": lesson_after(settings.lesson) or "", "step": 1}
        return {"step": settings.step + (1 if forward else -1)}

    def follow(self, changes: Mapping[str, Any], take_settings: bool) -> list[str]:
        """Catch up with changes that the settings have taken. Returns a sentence for each fault."""
        settings = self._settings
        complaints = []
        if changes.keys() & LESSON_KEYS:
            try:
                self.lesson = read_lesson(settings.lesson) if settings.lesson else None
            except InputError as error:
                self.lesson = None
                settings.lesson = ""
                complaints.append(str(error))
            settings.step = min(settings.step, len(self.lesson.steps)) if self.lesson else 1
            if self.step and take_settings:
                places = self.step.places
                for name, complaint in settings.apply_by_name(PRESET_DEFAULTS | self.step.settings).items():
                    complaints.append(f"{places[name]}: {complaint}" if name in places else complaint)
            if "answer" not in changes or not self.step:
                settings.answer = 0
        if settings.answer > len(self.step.choices if self.step else ()):
            complaints.append(f"answer = {settings.answer} is not among this step's choices.")
            settings.answer = 0
        return complaints
