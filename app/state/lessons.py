"""Lessons, read from Markdown files. docs/teaching.md describes the format."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from markdown_it import MarkdownIt
from markupsafe import Markup

from kscore.errors import InputError, one_of
from kscore.files.text import decode_lines, read_limited

from .settings import TRUTH

PARTS = ("set", "predict", "watch", "explain")
PART = re.compile(rf"^[*_]*({'|'.join(PARTS)})[*_]*\s*:[*_]*", re.IGNORECASE | re.MULTILINE)
SETTING = re.compile(r"([^\s=`,]+)\s*=\s*([^\s`,]+)[\s`,]*")
# Raw HTML stays text, and an image could call an outside host.
MARKDOWN = MarkdownIt("commonmark", {"html": False}).disable("image")


@dataclass(frozen=True)
class Step:
    title: str
    settings: dict[str, str]
    predict: Markup
    watch: Markup
    explain: Markup
    fresh: bool = False  # whether it starts again from the seed


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: list[Step]


def lesson_files() -> dict[str, Path]:
    """By name, which is the file's without its leading number. Read anew each time, so edits show at once."""
    folders = [
        Path(__file__).parents[1] / "lessons",
        *map(Path, filter(None, [os.environ.get("KSCORE_LESSONS")])),
    ]
    return {re.sub(r"^\d+-", "", path.stem): path for folder in folders for path in sorted(folder.glob("*.md"))}


def lesson_titles() -> dict[str, str]:
    titles = {}
    for name in lesson_files():
        try:
            titles[name] = read_lesson(name).title
        except InputError:
            titles[name] = name  # opening it says what is wrong
    return titles


def read_lesson(name: str) -> Lesson:
    path = lesson_files().get(name)
    if path is None:
        raise InputError(f"lesson = {name!r} is unknown: choose one from the Lessons menu.")
    text = "\n".join(line.strip() for line in decode_lines(read_limited(path), path.name, guess=False))
    opening, *sections = re.split(r"^##\s+", text, flags=re.MULTILINE)
    title = re.search(r"^#\s+(.+)", opening, re.MULTILINE)
    if not title or not sections:
        raise InputError(f"{path.name} needs a '# Title' line and at least one '## Step' heading.")
    return Lesson(title[1], [_step(section, path.name) for section in sections])


def _step(section: str, file: str) -> Step:
    title, _, body = section.partition("\n")
    pieces = PART.split(body)[1:]
    parts = {name.lower(): text.strip() for name, text in zip(pieces[::2], pieces[1::2], strict=True)}
    if len(pieces) != 2 * len(PARTS) or len(parts) != len(PARTS):
        raise InputError(f"{file}, step {title!r}: it needs 'Set:', 'Predict:', 'Watch:' and 'Explain:', once each.")
    if stray := SETTING.sub("", parts["set"]).strip("` \n"):
        raise InputError(f"{file}, step {title!r}: {stray[:40]!r} is not of the form name=value.")
    prose = (Markup(MARKDOWN.renderInline(parts[name])) for name in PARTS[1:])
    settings = dict(SETTING.findall(parts["set"]))
    fresh = TRUTH[one_of(f"{file}, step {title!r}: fresh", settings.pop("fresh", "0").lower(), TRUTH)]
    predict, watch, explain = prose
    return Step(title, settings, predict, watch, explain, fresh)
