"""Lessons, read from Markdown files. docs/teaching.md describes the format."""

import os
import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt
from markupsafe import Markup

from kscore.errors import InputError, one_of
from kscore.files.text import decode_lines, read_limited

from .settings import TRUTH

PARTS = ("set", "predict", "watch", "explain")
PART = re.compile(rf"^[*_]*({'|'.join(PARTS)})[*_]*\s*:[*_]*", re.IGNORECASE | re.MULTILINE)
SETTING = re.compile(r"([^\s=`,]+)\s*=\s*([^\s`,]+)[\s`,]*")
CHOICE = re.compile(r"^[-*+][^\S\n]+\[(\s?|[xX])\][^\S\n]*(.*)$\n?", re.MULTILINE)
# What a step may name in `show`.
SLIDERS = ("K", "lam", "N", "noise", "distribution")
READOUTS = ("headline", "V", "theories")
PICTURES = ("circle", "r", "r-full", "zeta", "cloud", "curve", "lens", "slide", "twins", "plot1", "plot2", "plot3")
PANELS = {name.lower(): name for name in (*SLIDERS, *READOUTS, *PICTURES, "all")}
MOST_PICTURES, MOST_CHOICES = 4, 6
# Raw HTML stays text, and an image could call an outside host.
MARKDOWN = MarkdownIt("commonmark", {"html": False}).disable("image")


@dataclass(frozen=True)
class Step:
    title: str
    settings: dict[str, str]
    predict: Markup
    watch: Markup
    explain: Markup
    fresh: bool  # whether it starts again from the seed
    warm: bool  # whether the picture skips the cluster's forming
    pin: bool  # whether the step before stays as a ghost
    hold: bool  # whether the run waits for an answer
    show: tuple[str, ...]
    choices: tuple[Markup, ...]
    right: tuple[int, ...]  # counted from 1


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: list[Step]


def lesson_files() -> dict[str, Path]:
    """By name, which is the file's without its leading number. Read anew each time, so edits show at once."""
    folders = [Path(__file__).parents[1] / "lessons", *map(Path, filter(None, [os.environ.get("KSCORE_LESSONS")]))]
    return {re.sub(r"^\d+-", "", path.stem): path for folder in folders for path in sorted(folder.glob("*.md"))}


def lesson_titles() -> dict[str, str]:
    return {name: lesson_title(name) for name in lesson_files()}


def lesson_title(name: str) -> str:
    try:
        return read_lesson(name).title
    except InputError:
        return name  # opening it says what is wrong


def read_lesson(name: str) -> Lesson:
    path = lesson_files().get(name)
    if path is None:
        raise InputError(f"lesson = {name!r} is unknown: choose one from the Lessons menu.")
    return _parse(read_limited(path), path.name)


@lru_cache(maxsize=64)
def _parse(content: bytes, file: str) -> Lesson:
    text = "\n".join(line.strip() for line in decode_lines(content, file, guess=False))
    opening, *sections = re.split(r"^##\s+", text, flags=re.MULTILINE)
    title = re.search(r"^#\s+(.+)", opening, re.MULTILINE)
    if not title or not sections:
        raise InputError(f"{file} needs a '# Title' line and at least one '## Step' heading.")
    steps = [_step(section, file) for section in sections]
    if steps[0].pin:
        raise InputError(f"{file}: pin=1 keeps the step before, and the first step has none.")
    return Lesson(title[1], steps)


def lesson_after(name: str) -> str | None:
    names = list(lesson_files())
    return next((later for earlier, later in pairwise(names) if earlier == name), None)


def _step(section: str, file: str) -> Step:
    title, _, body = section.partition("\n")
    pieces = PART.split(body)[1:]
    parts = {name.lower(): text.strip() for name, text in zip(pieces[::2], pieces[1::2], strict=True)}
    place = f"{file}, step {title!r}"
    if len(pieces) != 2 * len(parts) or not parts.keys() >= {"set", "watch"}:
        raise InputError(f"{place}: it needs 'Set:' and 'Watch:', and may have 'Predict:' and 'Explain:', once each.")
    if stray := SETTING.sub("", parts["set"]).strip("` \n"):
        raise InputError(f"{place}: {stray[:40]!r} is not of the form name=value.")
    settings, marked = dict(SETTING.findall(parts["set"])), CHOICE.findall(parts.get("predict", ""))
    right = tuple(number for number, (mark, _) in enumerate(marked, 1) if mark.strip())
    if marked and not (right and 2 <= len(marked) <= MOST_CHOICES):
        raise InputError(f"{place}: give 2 to {MOST_CHOICES} answers, and mark the right one with [x].")
    fresh, warm, pin, hold = (
        TRUTH[one_of(f"{place}: {name}", settings.pop(name, default).lower(), TRUTH)]
        for name, default in (("fresh", "0"), ("warm", "0"), ("pin", "0"), ("hold", "1"))
    )
    show = _panels(settings.pop("show", ""), place)
    if "curve" in show:  # it is the Sweeps tab's curve of r
        settings |= {"tab": "sweeps", "sweep": "K"}
    parts["predict"] = CHOICE.sub("", parts.get("predict", "")).strip()
    predict, watch, explain = (_prose(parts.get(name, "")) for name in PARTS[1:])
    choices = tuple(_prose(text) for _, text in marked)
    hold = hold and bool(choices)
    return Step(title, settings, predict, watch, explain, fresh, warm, pin, hold, show, choices, right)


def _panels(text: str, place: str) -> tuple[str, ...]:
    show = tuple(PANELS[one_of(f"{place}: show", name, PANELS)] for name in text.lower().split("+") if name)
    if show and "all" not in show and not 0 < len(set(show) & set(PICTURES)) <= MOST_PICTURES:
        raise InputError(f"{place}: show needs 1 to {MOST_PICTURES} of {', '.join(PICTURES)}.")
    return show


def _prose(markdown: str) -> Markup:
    return Markup(MARKDOWN.renderInline(markdown))
