"""Classes that follow a lecturer through lessons and vote. They exist only in this process's memory.

A browser is known by a random key that it makes itself. The key of the browser that started a class steers it.
"""

import itertools
import secrets
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import SequenceMatcher, get_close_matches
from typing import Literal

from kscore.errors import InputError
from kscore.live.capacity import capacity

CODE_LETTERS = "BCDFGHJKMNPQRSTVWXZ"  # no vowels, so no words, and nothing like a digit
CODE_LENGTH = 5
IDLE_HOURS = 3
LONGEST_HOURS = 24
PRESENT_SECONDS = 120  # a phone's screen may go dark while its owner thinks
MOST_ROUNDS = 2
MOST_STUDENTS = 2000
SAME_WORDS = 0.7  # a likeness above which a text counts as corrected, and not as another

PollStage = Literal["voting", "counted", "answered"]
Tally = tuple[int, ...]  # votes for each choice


@dataclass(frozen=True)
class Place:
    """A lesson's step, with any question that it asks. `right` counts from 1, as votes do."""

    lesson: str = ""
    step: int = 1
    question: str = ""
    choices: tuple[str, ...] = ()
    right: tuple[int, ...] = ()

    def asks_the_same(self, other: "Place") -> bool:
        return bool(other.choices) and SequenceMatcher(None, self.question, other.question).ratio() > SAME_WORDS


@dataclass(frozen=True)
class Standing:
    """The class as one browser may see it. `tallies` leaves out a round that is still open."""

    place: Place
    stage: PollStage | None  # None where nothing is asked
    ballot: int  # names the round, so that a late vote cannot count in the next
    tallies: tuple[Tally, ...]
    vote: int  # this browser's latest, or 0. An open round starts without one


@dataclass
class _Poll:
    ballot: int
    stage: PollStage = "voting"
    rounds: list[dict[str, int]] = field(default_factory=lambda: [{}])


class Class:
    def __init__(self, code: str, lecturer: str) -> None:
        self.code = code
        self._lecturer = lecturer
        self.ended = False
        self._started = self._lecturer_seen = time.monotonic()
        self._place = Place()
        self._polls: dict[Place, _Poll] = {}
        self._ballots = itertools.count(1)
        self._students: dict[str, float] = {}  # when each was last seen
        self._listeners: set[Callable[[], None]] = set()
        self._lock = threading.RLock()

    @property
    def is_over(self) -> bool:
        now = time.monotonic()
        return self.ended or now - self._lecturer_seen > 3600 * IDLE_HOURS or now - self._started > 3600 * LONGEST_HOURS

    def is_led_by(self, browser: str) -> bool:
        return secrets.compare_digest(browser.encode(), self._lecturer.encode())

    def admit(self, browser: str, on_news: Callable[[], None]) -> None:
        """`on_news` is called on the lecturer's thread whenever the class moves on, so it must be quick."""
        with self._lock:
            if not self.is_led_by(browser):
                if browser not in self._students and len(self._students) >= MOST_STUDENTS:
                    raise InputError(f"The class {self.code} is full: it has {MOST_STUDENTS:,} students.")
                self._students[browser] = time.monotonic()
            self._listeners.add(on_news)

    def stop_telling(self, on_news: Callable[[], None]) -> None:
        with self._lock:
            self._listeners.discard(on_news)

    def standing(self, browser: str) -> Standing:
        """Asking counts as being present."""
        with self._lock:
            if self.is_led_by(browser):
                self._lecturer_seen = time.monotonic()
            else:
                self._students[browser] = time.monotonic()
            poll = self._polls.get(self._place)
            if poll is None:
                return Standing(self._place, None, 0, (), 0)
            counted = poll.rounds[:-1] if poll.stage == "voting" else poll.rounds
            relevant = poll.rounds[-1:] if poll.stage == "voting" else reversed(poll.rounds)
            vote = next((votes[browser] for votes in relevant if browser in votes), 0)
            tallies = tuple(_tally(votes, self._place) for votes in counted)
            return Standing(self._place, poll.stage, poll.ballot, tallies, vote)

    def head_count(self) -> tuple[int, int]:
        """How many students have voted in this round, and how many are here."""
        with self._lock:
            poll = self._polls.get(self._place)
            since = time.monotonic() - PRESENT_SECONDS
            voters = poll.rounds[-1].keys() if poll else set()
            return len(voters), sum(seen > since or browser in voters for browser, seen in self._students.items())

    def vote(self, browser: str, ballot: int, choice: int) -> None:
        """A second vote in one round replaces the first."""
        with self._lock:
            poll = self._polls.get(self._place)
            if browser not in self._students:
                raise InputError("Only students vote. To try it, open the class's address in a private window.")
            if poll is None or poll.stage != "voting" or poll.ballot != ballot:
                raise InputError("That vote came after its round had closed, and was not counted.")
            if not 1 <= choice <= len(self._place.choices):
                raise InputError(f"This question has no choice {choice}.")
            poll.rounds[-1][browser] = choice

    def go_to(self, browser: str, place: Place) -> None:
        """A question that was asked before is found as it was left."""
        with self._steered_by(browser):
            self._move_to(place)

    def places(self) -> list[Place]:
        """The present one, and those of the questions so far."""
        with self._lock:
            return list(dict.fromkeys([self._place, *self._polls]))

    def correct(self, old: Place, new: Place) -> None:
        """After the lesson's file has changed. If it is still the same question, the votes follow their choices."""
        with self._lock:
            if old in self._polls and old.asks_the_same(new):
                poll = self._polls[old]
                poll.rounds = [_carried_over(votes, old.choices, new.choices) for votes in poll.rounds]
                poll.ballot = poll.ballot if old.choices == new.choices else next(self._ballots)
                self._polls = {new if place == old else place: poll for place, poll in self._polls.items()}
            if self._place == old:
                self._move_to(new)

    def close_round(self, browser: str, stage: Literal["counted", "answered"]) -> None:
        with self._steered_by(browser):
            poll = self._polls.get(self._place)
            if poll and poll.stage != "answered":
                poll.stage = stage

    def vote_again(self, browser: str) -> None:
        with self._steered_by(browser):
            poll = self._polls.get(self._place)
            if poll and poll.stage == "counted" and len(poll.rounds) < MOST_ROUNDS:
                poll.stage = "voting"
                poll.ballot = next(self._ballots)
                poll.rounds.append({})

    def end(self, browser: str) -> None:
        with self._steered_by(browser):
            self.ended = True
            self._polls.clear()

    def results(self, browser: str) -> dict[Place, list[Tally]]:
        """Each question's rounds, in the order of asking."""
        self._check_lecturer(browser)
        with self._lock:
            return {place: [_tally(votes, place) for votes in poll.rounds] for place, poll in self._polls.items()}

    def _move_to(self, place: Place) -> None:
        self._place = place
        if place.choices and place not in self._polls:
            self._polls[place] = _Poll(next(self._ballots))

    def _check_lecturer(self, browser: str) -> None:
        if not self.is_led_by(browser):
            raise InputError("Only the browser that started this class can steer it.")

    @contextmanager
    def _steered_by(self, browser: str) -> Iterator[None]:
        self._check_lecturer(browser)
        with self._lock:
            yield
            listeners = list(self._listeners)
        for on_news in listeners:
            on_news()


def _carried_over(votes: dict[str, int], old: tuple[str, ...], new: tuple[str, ...]) -> dict[str, int]:
    """A vote goes to the choice with the same words, or to a new one with nearly those. Otherwise it is dropped."""
    added = [choice for choice in new if choice not in old]
    moved = {}
    for number, choice in enumerate(old, 1):
        if heirs := [choice] if choice in new else get_close_matches(choice, added, 1, SAME_WORDS):
            moved[number] = new.index(heirs[0]) + 1
    return {browser: moved[number] for browser, number in votes.items() if number in moved}


def _tally(votes: dict[str, int], place: Place) -> Tally:
    counts = Counter(votes.values())
    return tuple(counts[choice] for choice in range(1, len(place.choices) + 1))


_classes: dict[str, Class] = {}
_listing = threading.Lock()


def start_class(browser: str) -> Class:
    """A browser that already leads a class gets that one back."""
    with _listing:
        _forget_old_classes()
        if own := next((group for group in _classes.values() if group.is_led_by(browser)), None):
            return own
        if len(_classes) >= capacity().classes:
            raise InputError(
                f"Sorry, this server already has its limit of {capacity().classes} classes. "
                f"A class ends {IDLE_HOURS} hours after its lecturer has left."
            )
        codes = ("".join(secrets.choice(CODE_LETTERS) for _ in range(CODE_LENGTH)) for _ in itertools.count())
        code = next(code for code in codes if code not in _classes)
        _classes[code] = Class(code, browser)
        return _classes[code]


def find_class(typed: str) -> Class:
    code = "".join(filter(str.isalnum, typed[:40])).upper()
    with _listing:
        _forget_old_classes()
        if code not in _classes:
            raise InputError(
                f"There is no class with the code {typed.strip()[:20]!r} here. Check its {CODE_LENGTH} letters on the "
                "lecturer's screen. If they are right, the class has ended."
            )
        return _classes[code]


def _forget_old_classes() -> None:
    for code in [code for code, group in _classes.items() if group.is_over]:
        del _classes[code]
