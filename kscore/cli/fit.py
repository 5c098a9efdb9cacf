"""`kscore fit`: from a recording to a model."""

import re
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from kscore import inference
from kscore.cli import options as o
from kscore.cli.fit_files import PLOT_FORMATS, check_outputs, write_fit_plot, write_frequencies
from kscore.cli.output import check_plot, print_json
from kscore.errors import LARGEST_SEED, InputError, one_of, whole
from kscore.files.limits import RECORDING_LIMITS
from kscore.files.notation import parse_number
from kscore.files.signals import SignalOptions, SignalReader
from kscore.files.tables import Contents
from kscore.inference.result import as_json
from kscore.recording import KINDS, Recording, Window

FILE = "The file"
FIT = "Fit"


@dataclass(frozen=True)
class RecordingOptions:
    kind: Annotated[str, o.option("kind", "signals, or phases in radians.", FIT)] = "signals"
    window: Annotated[
        str | None, o.option("window", "Fit only this part. Either end may be left out.", FIT, metavar="START:END")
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

    def read(self, path: Path) -> Recording:
        options = SignalOptions(
            interval=self.interval,
            layout=self.layout,
            time=self.time,
            columns=o.split_list(self.columns),
            sheet=self.sheet,
            decimal=self.decimal,
            header=self.header,
            rows=self.rows,
            window=_window(self.window),
            kind=one_of("kind", self.kind, KINDS),
        )
        reading = SignalReader(Contents.at(path, RECORDING_LIMITS), options).read()
        print(reading.report, *(f"Warning: {doubt}" for doubt in reading.doubts), sep="\n", file=sys.stderr)
        return reading.recording


def fit(
    file: Annotated[Path, typer.Argument(help="The recording: a table, a workbook, or a file of arrays.")],
    *,
    recording: RecordingOptions,
    seed: Annotated[int, o.option("seed", "Seeds the fit's simulations.", FIT)] = 0,
    json: o.Json = False,
    plot: Annotated[Path | None, o.option("plot", "Also write plots: .png, .pdf, .svg or .html.", o.OUTPUT)] = None,
    out: Annotated[Path | None, o.option("out", "Also write the frequencies, for --frequencies.", o.OUTPUT)] = None,
) -> None:
    """Fit K, lam, the noise and the frequencies to a recording, and check the fit. ± is one standard error."""
    check_plot(plot, PLOT_FORMATS)
    check_outputs(file, out, plot)
    whole("seed", seed, 0, LARGEST_SEED)
    try:
        result = inference.fit(recording.read(file), kind=recording.kind, seed=seed, progress=sys.stderr.isatty())
    except KeyboardInterrupt:
        typer.echo("Stopped. No file was written.", err=True)
        raise typer.Exit(130) from None
    try:  # the files come first, since a closed pipe ends the command, and a full disk must not cost the report
        if out:
            write_frequencies(out, result)
        if plot:
            write_fit_plot(plot, result)
    finally:
        _print(result, _measure_command(result, out) if out and out.exists() else None, json)


def _print(result: inference.Fit, command: str | None, json: bool) -> None:
    if json:
        print_json(as_json(result) | {"command": command})
    else:
        print(result, _next_step(result, command), sep="\n\n")


def _window(text: str | None) -> Window | None:
    if text is None:
        return None
    if len(ends := re.split("[:,]", text)) != 2:
        raise InputError(f"--window {text[:40]} is not a range: write start:end, as in 24:120, 24: or :120.")
    start, end = (parse_number("--window", end) if end.strip() else None for end in ends)
    return start, end


def _measure_command(result: inference.Fit, frequencies: Path) -> str:
    model = result.model
    parameters = f"--K {model.K:.6g} --lam {model.lam:.6g} --noise {model.noise:.6g}"
    path = f'"{frequencies}"' if sys.platform == "win32" else shlex.quote(str(frequencies))
    return f"kscore measure {parameters} --frequencies {path}"


def _next_step(result: inference.Fit, command: str | None) -> str:
    if command is None:
        return "To run the fitted model, add --out frequencies.csv. That writes its frequencies and prints the command."
    despite = "" if result.verdict == "fits" else " in spite of the verdict above"
    return f"To run the fitted model{despite}, or with `theory` in place of `measure` to predict it:\n{command}"
