"""One visit's part in a class."""

from collections.abc import Callable
from dataclasses import dataclass

from kscore.errors import InputError
from kscore.live.classes import Class, Standing

KEY_LENGTHS = range(32, 65)


@dataclass
class Attendance:
    on_news: Callable[[], None] = lambda: None
    browser: str = ""
    group: Class | None = None
    standing: Standing | None = None  # as this visit last saw it
    exploring: bool = False  # whether a student has left the class's step for a while

    @property
    def lectures(self) -> bool:
        return bool(self.group and self.group.is_led_by(self.browser))

    @property
    def following(self) -> Standing | None:
        """The class's standing, while it decides what this page shows."""
        return None if self.exploring else self.standing

    @property
    def has_news(self) -> bool:
        return bool(self.group and (self.group.is_over or self.group.standing(self.browser) != self.standing))

    @property
    def link(self) -> str:
        return f"join={self.group.code}{'&explore=1' if self.exploring else ''}" if self.group else ""

    def identify(self, key: object) -> None:
        """A visit keeps its first key, and so has one vote."""
        if not self.browser and isinstance(key, str) and key.isalnum() and len(key) in KEY_LENGTHS:
            self.browser = key

    def key(self) -> str:
        if not self.browser:
            raise InputError("A class needs this browser's key, and none came. Reload the page.")
        return self.browser

    def current(self) -> Class:
        if self.group is None:
            raise InputError("This page is in no class.")
        return self.group

    def enter(self, group: Class) -> None:
        self.leave()
        group.admit(self.key(), self.on_news)
        self.group = group

    def leave(self) -> None:
        if self.group:
            self.group.stop_telling(self.on_news)
        self.group = None
        self.standing = None
        self.exploring = False
