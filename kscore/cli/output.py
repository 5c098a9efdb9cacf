"""Tables, JSON, progress bars and plot files."""

import json
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import Progress, TimeElapsedColumn
from rich.table import Table

from kscore.errors import InputError
from kscore.files.atomic import write_atomically
from kscore.model import is_noisy
from kscore.plots.chart import Chart
from kscore.studies.comparison import Comparison, deviation

PLOT_FORMATS = (".pdf", ".png", ".svg")
SOURCES = {
    "bare": "Omel'chenko and Gottwald",
    "response": "linear response",
    "settled": "our ring model, N and t → ∞",
    "daido": "Daido",
}


def show_progress(label: str, total: float, amounts: Iterable[float], done: int = 0) -> None:
    columns = *Progress.get_default_columns(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), speed_estimate_period=300) as bar:
        task = bar.add_task(label, total=total, completed=done)
        for amount in amounts:
            bar.advance(task, amount)


def print_json(record: dict[str, Any]) -> None:
    """JSON has no infinity, so an error bar that is still unknown becomes null."""
    print(json.dumps({key: None if value == math.inf else value for key, value in record.items()}, indent=2))


def print_comparison(facts: dict[str, str], comparison: Comparison, measured: float | None = None) -> None:
    table, assessment = Table.grid(padding=(0, 2)), comparison.assessment
    for name, text in facts.items():
        table.add_row(name, text)
    rows = [(theory, comparison.V(theory), source) for theory, source in SOURCES.items() if assessment.state]
    if "bare" in comparison.predictions and is_noisy(comparison.predictions["bare"].model):
        rows = [("bare", comparison.V("bare"), "a constant field"), rows[1]]
    if best := assessment.prediction:
        rows.append(("predicted", best.V, f"{best.theory} for this run"))
    for name, V, source in rows:
        if V is None:
            table.add_row(f"V {name}", f"none: {comparison.refusals[name]}")
            continue
        off = None if measured is None else deviation(V, measured)
        table.add_row(
            f"V {name}", f"{V:<11.6g}{source}" + ("" if off is None else f", {off:+.1%} from the measurement")
        )
    console = Console(markup=False, highlight=False)
    console.print(table)
    console.print("\n" + " ".join([assessment.reason, *assessment.cautions]))


def check_plot(path: Path | None) -> None:
    """Called before the work, so that a slip in the name does not waste it."""
    if path and path.suffix.lower() not in PLOT_FORMATS:
        raise InputError(f"--plot {path} needs one of the endings {', '.join(PLOT_FORMATS)}.")
    if path and not path.parent.is_dir():
        raise InputError(f"--plot {path}: the folder {path.parent} does not exist.")


def write_plot(path: Path, charts: Sequence[Chart]) -> None:
    from kscore.plots.printing import print_figure  # Matplotlib is slow to load

    write_atomically(path, print_figure(charts, path.suffix[1:].lower(), 3 if len(charts) == 3 else 2))
