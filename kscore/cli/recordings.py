"""What `kscore observe` and `kscore fit` share: the options that read a recording, and the files that they write."""

import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kscore.cli import options as o
from kscore.cli import output
from kscore.errors import InputError
from kscore.files.atomic import file_behind, write_atomically
from kscore.files.limits import RECORDING_LIMITS
from kscore.files.notation import parse_number
from kscore.files.signals import SignalOptions, SignalReader
from kscore.files.tables import Contents
from kscore.recording import Events, Recording

if TYPE_CHECKING:
    from kscore.charts.recording import Layout

FILE = "The file"
PLOT_FORMATS = (*output.PLOT_FORMATS, ".html")
RecordingFile = Annotated[Path, typer.Argument(help="The recording: a table, a workbook, or a file of arrays.")]
PlotFile = Annotated[Path | None, o.option("plot", "Also write plots: .png, .pdf, .svg or .html.", o.OUTPUT)]
FrequencyFile = Annotated[Path | None, o.option("out", "Also write the frequencies, for --frequencies.", o.OUTPUT)]


@dataclass(frozen=True)
class RecordingOptions:
    kind: Annotated[str, o.option("kind", "signals, phases in radians, or times of events.", FILE)] = "signals"
    window: Annotated[
        str | None, o.option("window", "Use only this part. Either end may be left out.", FILE, metavar="START:END")
    ] = None
    interval: Annotated[
        str | None, o.option("interval", "The time between samples, such as 0.5 or 30min.", FILE, metavar="TIME")
    ] = None
    layout: Annotated[str | None, o.option("layout", "Where the oscillators are: columns, rows or long.", FILE)] = None
    time: Annotated[str | None, o.option("time", "The times, by title or counted from 1, or none.", FILE)] = None
    columns: Annotated[
        str | None,
        o.option("columns", "Titles, positions, spans such as 2:9 or patterns such as 'cell*', with commas.", FILE),
    ] = None
    sheet: Annotated[str | None, o.option("sheet", "Its sheet or variable, by name or counted from 1.", FILE)] = None
    decimal: Annotated[str | None, o.option("decimal", "Its decimal mark, . or ,", FILE)] = None
    header: Annotated[str | None, o.option("header", o.HEADER, FILE, metavar="LINE")] = None
    rows: Annotated[str | None, o.option("rows", o.ROWS, FILE, metavar="LINES")] = None

    def read(self, path: Path) -> Recording | Events:
        options = SignalOptions(
            interval=self.interval,
            layout=self.layout,
            time=self.time,
            columns=o.split_list(self.columns),
            sheet=self.sheet,
            decimal=self.decimal,
            header=self.header,
            rows=self.rows,
            window=parse_range("--window", self.window, "start:end, as in 24:120, 24: or :120"),
            kind=self.kind,
        )
        reading = SignalReader(Contents.at(path, RECORDING_LIMITS), options).read()
        print(reading.report, *(f"Warning: {doubt}" for doubt in reading.doubts), sep="\n", file=sys.stderr)
        return reading.recording


def parse_range(option: str, text: str | None, form: str) -> tuple[float | None, float | None] | None:
    if text is None:
        return None
    if len(ends := re.split("[:,]", text)) != 2:
        raise InputError(f"{option} {text[:40]} is not a range: write {form}.")
    start, end = (parse_number(option, end) if end.strip() else None for end in ends)
    return start, end


def check_outputs(recording: Path, plot: Path | None, tables: Mapping[str, tuple[Path | None, str]]) -> None:
    """Called before the work. Each table comes with its first title, and may replace only a file of its own kind."""
    output.check_plot(plot, PLOT_FORMATS)
    taken = [recording.resolve()]
    for option, (path, title) in {"--plot": (plot, ""), **tables}.items():
        if path is None:
            continue
        if file_behind(path) in taken:
            raise InputError(f"{option} {path} would replace another file of this command: choose another name.")
        if title and path.exists() and not _is_empty_or_starts_with(path, title):
            raise InputError(f"{option} {path} exists, and was not written by this option: choose another name.")
        taken.append(file_behind(path))


def write_layout(path: Path, layout: "Layout") -> None:
    from kscore.charts.layout_file import layout_as_file  # HoloViews is slow to load

    write_atomically(path, layout_as_file(layout, path.suffix[1:].lower(), layout.label))


def _is_empty_or_starts_with(path: Path, title: str) -> bool:
    try:
        with path.open("rb") as file:
            start = file.read(100)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    return not start or start.decode("utf-8-sig", "replace").lstrip('"').startswith(title)
