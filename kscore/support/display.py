"""How results and long waits appear in a notebook or a terminal."""

import html
import sys
import time
from collections.abc import Callable, Iterable, Mapping

QUIET_SECONDS = 2.0


def html_table(title: str, rows: Mapping[str, object]) -> str:
    cells = "".join(
        f'<tr><th>{html.escape(name)}</th><td style="text-align: left">{html.escape(_as_text(value))}</td></tr>'
        for name, value in rows.items()
    )
    return f'<table><caption style="text-align: left">{html.escape(title)}</caption>{cells}</table>'


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.5g}"
    return "–" if value is None else str(value)


def is_watched() -> bool:
    """Whether a person sees standard error: in a terminal or a notebook, and not in a pipe or a file."""
    stream = sys.stderr
    return stream is not None and (stream.isatty() or type(stream).__module__.startswith("ipykernel"))


def work_through(
    amounts: Iterable[int],
    total: int,
    label: str,
    progress: bool | None,
    done: int = 0,
    advice: Callable[[float], str] = lambda seconds_left: "",
) -> None:
    """Exhaust `amounts`, with a bar if asked. None shows it after a while, if anyone is watching.

    As plain text, it needs no widgets. `advice` is asked once, when the pace is known.
    """
    if not (is_watched() if progress is None else progress):
        for _ in amounts:
            pass
        return
    from tqdm import tqdm  # slow to load

    layout = "{l_bar}{bar}| {elapsed}, {remaining} left"
    pace = _Pace()
    with tqdm(desc=label, total=total, initial=done, bar_format=layout, delay=0 if progress else QUIET_SECONDS) as bar:
        for amount in amounts:
            bar.total = max(bar.total, bar.n + amount)  # statistics that start again take longer
            bar.update(amount)
            if (left := pace.seconds_left(bar.n, bar.total)) and (words := advice(left)):
                bar.write(words, sys.stderr)


class _Pace:
    """The first piece does not count, since it may have waited for the compiler."""

    def __init__(self) -> None:
        self._first: tuple[float, int] | None = None
        self._has_answered = False

    def seconds_left(self, done: int, total: int) -> float | None:
        """Only once, as soon as it is known."""
        now = time.monotonic()
        began, done_then = self._first = self._first or (now, done)
        if self._has_answered or now - began < QUIET_SECONDS or done == done_then:
            return None
        self._has_answered = True
        return (now - began) * (total - done) / (done - done_then)
