"""Tables, JSON, progress bars and plot files."""

import json
import math
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.table import Table

from kscore.charts.chart import Chart
from kscore.errors import InputError
from kscore.files.atomic import write_atomically
from kscore.measurement.quicker import IN_A_COMMAND
from kscore.studies.comparison import Comparison, deviation
from kscore.support import work_through
from kscore.theory import DRAW

PLOT_FORMATS = (".pdf", ".png", ".svg")


def show_progress(
    label: str,
    total: int,
    amounts: Iterable[int],
    done: int = 0,
    advice: Callable[[float, str], str] = lambda left, options: "",
) -> None:
    """In a terminal only, since a bar would fill a log."""
    work_through(amounts, total, label, sys.stderr.isatty(), done, lambda left: advice(left, IN_A_COMMAND))


def print_json(record: dict[str, Any]) -> None:
    """JSON has no infinity, so an error bar that is still unknown becomes null."""
    print(json.dumps({key: None if value == math.inf else value for key, value in record.items()}, indent=2))


def print_comparison(facts: dict[str, str], comparison: Comparison, measured: float | None = None) -> None:
    table = Table.grid(padding=(0, 2))
    assessment = comparison.assessment
    for name, text in facts.items():
        table.add_row(name, text)
    offers = comparison.theory.offers if assessment.state else {}
    # A draw has no other prediction than the one for this run, which follows.
    rows = [(name, comparison.V(name), offer.source) for name, offer in offers.items() if name != DRAW]
    if best := assessment.prediction:
        rows.append(("predicted", best.V, f"{best.theory} for this run ({comparison.badge})"))
    for name, V, source in rows:
        if V is None:
            refusal = comparison.refusals[name]
            table.add_row(f"V {name}", "none" if refusal == assessment.reason else f"none: {refusal}")
            continue
        off = None if measured is None else deviation(V, measured)
        remark = "" if off is None else f", {off:+.1%} from the measurement"
        table.add_row(f"V {name}", f"{V:<11.6g} {source}{remark}")
    console = Console(markup=False, highlight=False)
    console.print(table)
    console.print("\n" + " ".join([assessment.reason, *assessment.cautions]))


def check_plot(path: Path | None, formats: Sequence[str] = PLOT_FORMATS) -> None:
    """Called before the work, so that a slip in the name does not waste it."""
    if path and path.suffix.lower() not in formats:
        raise InputError(f"--plot {path} needs one of the endings {', '.join(formats)}.")
    if path and not path.parent.is_dir():
        raise InputError(f"--plot {path}: the folder {path.parent} does not exist.")


def write_plot(path: Path, charts: Sequence[Chart]) -> None:
    from kscore.charts.printing import print_figure  # Matplotlib is slow to load

    write_atomically(path, print_figure(charts, path.suffix[1:].lower(), 3 if len(charts) == 3 else 2))
