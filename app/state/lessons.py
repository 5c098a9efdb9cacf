"""Finding the lessons: the built-in ones, and those in a lecturer's folder."""

import os
import re
from functools import cache
from itertools import pairwise
from pathlib import Path

from kscore.errors import InputError
from kscore.files.text import read_limited

from .lesson_parser import Lesson, parse_lesson


def lesson_files() -> dict[str, Path]:
    """By name, which is the file's without its leading number. A lecturer's changes show at once."""
    return {name: paths[0] for name, paths in _files_by_name().items()}


def lesson_titles() -> dict[str, str]:
    return {name: lesson_title(name) for name in lesson_files()}


def lesson_title(name: str) -> str:
    try:
        return read_lesson(name).title
    except InputError:
        return name  # opening it says what is wrong


def read_lesson(name: str) -> Lesson:
    paths = _files_by_name().get(name)
    if paths is None:
        raise InputError(f"lesson = {name!r} is unknown: choose one from the Lessons menu.")
    if len(paths) > 1:
        files = " and ".join(path.name for path in paths)
        raise InputError(f"{files} share the lesson name {name!r}, since a leading number does not count: rename one.")
    return parse_lesson(read_limited(paths[0]), paths[0].name)


def lesson_after(name: str) -> str | None:
    names = list(lesson_files())
    return next((later for earlier, later in pairwise(names) if earlier == name), None)


def _files_by_name() -> dict[str, list[Path]]:
    """A lecturer's file replaces a built-in one, but files in one folder are all listed."""
    own = os.environ.get("KSCORE_LESSONS")
    return _built_in() | (_files_in(Path(own)) if own else {})


@cache
def _built_in() -> dict[str, list[Path]]:
    return _files_in(Path(__file__).parents[1] / "lessons")


def _files_in(folder: Path) -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = {}
    # Names that begin with a dot belong to macOS or to an editor.
    for path in sorted(folder.glob("[!.]*.[mM][dD]")):
        files.setdefault(re.sub(r"^\d+-", "", path.stem), []).append(path)
    return files
