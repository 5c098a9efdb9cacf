"""The steps that a lesson's file describes. docs/lessons.md describes the format."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from markdown_it import MarkdownIt
from markupsafe import Markup

from kscore.errors import InputError, one_of
from kscore.files.text import decode_lines

from .lesson_outline import Line, Part, Section, outline, place
from .panels import parse_panels
from .setting_text import TRUTH

SETTING = re.compile(r"([^\s=`,]+)\s*=\s*([^\s`,]+)[\s`,]*|(?P<stray>[^\s`]+)")
# Meant as an answer, but not a list item. Shown as text, it would give the right one away.
STRAY_ANSWER = re.compile(r"(?:[-*+•–>]|\w{1,2}[.)])\s*\[[ xX]?\](?!\()|\[ \]")
LETTERS = "ABCDEF"  # of the choices
MOST_CHOICES = len(LETTERS)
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
    places: dict[str, str] = field(default_factory=dict, compare=False)  # the file and line of each setting


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: list[Step]


@lru_cache(maxsize=64)
def parse_lesson(content: bytes, file: str) -> Lesson:
    title, sections = outline(_decoded(content, file), file)
    if not title or not sections:
        raise InputError(f"{place(file, 1)}: a lesson needs a '# Title' line, and then at least one '## Step' heading.")
    steps = [_step(section, file) for section in sections]
    if steps[0].pin:
        raise InputError(f"{steps[0].places['pin']}: pin=1 keeps the step before, and the first step has none.")
    return Lesson(title, steps)


def _decoded(content: bytes, file: str) -> list[str]:
    try:
        return decode_lines(content, file, guess=False)
    except InputError as error:
        if not isinstance(cause := error.__cause__, UnicodeDecodeError):
            raise InputError(f"{file} is not plain text: save it as UTF-8, without control characters.") from error
        line = cause.object[: cause.start].decode(cause.encoding, "replace").count("\n") + 1
        raise InputError(f"{place(file, line)}: this is not readable text: save it as UTF-8.") from error


def _step(section: Section, file: str) -> Step:
    parts = _parts(section, file)
    settings, places = _settings(parts["set"], file)
    fresh, warm, pin, hold = (
        TRUTH[one_of(f"{places[name]}: {name}", settings.pop(name).lower(), TRUTH)] if name in settings else default
        for name, default in (("fresh", False), ("warm", False), ("pin", False), ("hold", True))
    )
    show = parse_panels(settings.pop("show"), f"{places['show']}: show") if "show" in settings else ()
    if "curve" in show:  # it is the Sweeps tab's curve of r
        settings |= {"tab": "sweeps", "sweep": "K"}
    predict, watch, explain = (
        _prose(parts[label].lines if label in parts else []) for label in ("predict", "watch", "explain")
    )
    choices, right = _answers(parts["predict"], file) if "predict" in parts else ((), ())
    hold = hold and bool(choices)
    title = section.heading.text
    return Step(title, settings, predict, watch, explain, fresh, warm, pin, hold, show, choices, right, places)


def _parts(section: Section, file: str) -> dict[str, Part]:
    parts: dict[str, Part] = {}
    step = f"step {section.heading.text!r}"
    for part in section.parts:
        if part.label in parts:
            raise InputError(
                f"{place(file, part.lines[0].number)}: {step} has a second '{part.label.title()}:'. "
                "Join the two, or begin a new step with '## '."
            )
        parts[part.label] = part
    for label in "set", "watch":
        if label not in parts:
            raise InputError(f"{place(file, section.heading.number)}: {step} needs a '{label.title()}:' line.")
    return parts


def _settings(part: Part, file: str) -> tuple[dict[str, str], dict[str, str]]:
    """The values by name, and where each stands."""
    settings = {}
    places = {}
    text = "\n".join(line.text for line in part.lines)
    for found in SETTING.finditer(text):
        where = place(file, part.lines[text.count("\n", 0, found.start())].number)
        if found["stray"]:
            raise InputError(f"{where}: {found['stray'][:40]!r} is not of the form name=value.")
        settings[found[1]] = found[2]
        places[found[1]] = where
    return settings, places


def _answers(part: Part, file: str) -> tuple[tuple[Markup, ...], tuple[int, ...]]:
    for line in [*part.lines[1:], *(line for answer in part.answers for line in answer.lines[1:])]:
        if STRAY_ANSWER.match(line.text):
            raise InputError(f"{place(file, line.number)}: write an answer as '- [ ] text' or '1. [ ] text'.")
    right = tuple(number for number, answer in enumerate(part.answers, 1) if answer.right)
    if part.answers and not (right and 2 <= len(part.answers) <= MOST_CHOICES):
        where = place(file, part.answers[0].lines[0].number)
        raise InputError(f"{where}: give 2 to {MOST_CHOICES} answers, and mark the right one with [x].")
    return tuple(_prose(answer.lines) for answer in part.answers), right


def _prose(lines: list[Line]) -> Markup:
    return Markup(MARKDOWN.renderInline("\n".join(line.text for line in lines).strip()))
