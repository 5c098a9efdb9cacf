"""`kscore fit`: from a recording to a model."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from kscore import inference
from kscore.charts.recording_export import fitted_frequency_file
from kscore.cli import options as o
from kscore.cli.output import print_json
from kscore.cli.recordings import FrequencyFile, PlotFile, RecordingFile, RecordingOptions, check_outputs, write_layout
from kscore.errors import LARGEST_SEED, whole
from kscore.files.atomic import write_atomically
from kscore.files.frequencies.names import FITTED
from kscore.inference.result import as_json


def fit(
    file: RecordingFile,
    *,
    recording: RecordingOptions,
    seed: Annotated[int, o.option("seed", "Seeds the fit's simulations.", "Fit")] = 0,
    json: o.Json = False,
    plot: PlotFile = None,
    out: FrequencyFile = None,
) -> None:
    """Fit K, lam, the noise and the frequencies to a recording, and check the fit. ± is one standard error."""
    check_outputs(file, plot, {"--out": (out, FITTED)})
    whole("seed", seed, 0, LARGEST_SEED)
    try:
        result = inference.fit(recording.read(file), kind=recording.kind, seed=seed, progress=sys.stderr.isatty())
    except KeyboardInterrupt:
        typer.echo("Stopped. No file was written.", err=True)
        raise typer.Exit(130) from None
    try:  # the files come first, since a closed pipe ends the command, and a full disk must not cost the report
        if out:
            write_atomically(out, fitted_frequency_file(result))
        if plot:
            from kscore.charts.fit import fit_layout  # HoloViews is slow to load

            write_layout(plot, fit_layout(result))
    finally:
        _print(result, _measure_command(result, out) if out and out.exists() else None, json)


def _print(result: inference.Fit, command: str | None, json: bool) -> None:
    if json:
        print_json(as_json(result) | {"command": command})
    else:
        print(result, _next_step(result, command), sep="\n\n")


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
