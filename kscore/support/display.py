"""How results and long waits appear in a notebook or a terminal."""

import html
from collections.abc import Iterable, Mapping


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


def work_through(
    amounts: Iterable[int], total: int, label: str, progress: bool, done: int = 0, delay: float = 0
) -> None:
    """Exhaust `amounts`, if asked with a bar after `delay` seconds. As plain text, it needs no widgets."""
    if not progress:
        for _ in amounts:
            pass
        return
    from tqdm import tqdm  # slow to load

    layout = "{l_bar}{bar}| {elapsed}, {remaining} left"
    with tqdm(desc=label, total=total, initial=done, bar_format=layout, delay=delay) as bar:
        for amount in amounts:
            bar.total = max(bar.total, bar.n + amount)  # statistics that start again take longer
            bar.update(amount)
