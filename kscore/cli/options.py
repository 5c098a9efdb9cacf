"""The options that several commands share."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from kscore.distributions.base import Distribution
from kscore.distributions.families import family_names, named_distribution
from kscore.distributions.measured import Measured
from kscore.errors import InputError, whole
from kscore.files.frequencies import parse_frequencies
from kscore.files.text import read_limited
from kscore.notation import parse_number
from kscore.simulation.simulation import DEFAULT_N, LARGEST_N

FREQUENCIES, RUN, OUTPUT = "Natural frequencies", "Run", "Output"


def option(name: str, text: str, panel: str | None = None, **more: Any) -> Any:
    return typer.Option(f"--{name}", help=text, rich_help_panel=panel, **more)


Coupling = Annotated[str, option("K", "Coupling strength, in the unit of the frequencies.", metavar="NUMBER")]
Lag = Annotated[str, option("lam", "Phase lag in radians, such as 0.3 or pi/4.", metavar="ANGLE")]
Size = Annotated[str | None, option("N", "Number of oscillators: 1000, or as many as the file holds.", metavar="COUNT")]

Family = Annotated[
    str | None, option("distribution", f"{', '.join(family_names())}. The default is gaussian.", FREQUENCIES)
]
Center = Annotated[float, option("center", "Centre of the distribution.", FREQUENCIES)]
Width = Annotated[float, option("width", "σ, γ or the half-width.", FREQUENCIES)]
Separation = Annotated[float, option("separation", "two-peak: distance of the peaks, in widths.", FREQUENCIES)]
Share = Annotated[float, option("share", "narrow-wide: share of the narrow part.", FREQUENCIES)]
Narrow = Annotated[float, option("narrow", "narrow-wide: width of the narrow part, in widths.", FREQUENCIES)]
File = Annotated[Path | None, option("frequencies", "Your own frequencies: CSV, TSV, text, xlsx or npy.", FREQUENCIES)]
Unit = Annotated[str, option("unit", "What the file holds: angular, hz or period.", FREQUENCIES)]
Column = Annotated[str | None, option("column", "The file's column, by header or counted from 1.", FREQUENCIES)]
Decimal = Annotated[str | None, option("decimal", "The file's decimal mark, . or ,", FREQUENCIES)]
Sampling = Annotated[str, option("sampling", "equiprobable, as in the paper, or random.", FREQUENCIES)]

Transient = Annotated[
    float | None, option("transient", "Time left out. By default twice the echo time, if within reach.", RUN)
]
Duration = Annotated[float | None, option("duration", "Time measured. By default 20,000/width.", RUN)]
Seed = Annotated[int, option("seed", "Seeds the phases and the random frequencies.", RUN)]
Step = Annotated[float | None, option("dt", "RK4 step. By default 0.02/width, and at most 0.25/K.", RUN)]
Precision = Annotated[str, option("precision", "double, or single, which is faster.", RUN)]
Workers = Annotated[
    int | None, option("workers", "Points measured at once. By default one per core.", RUN, min=1, max=1024)
]
Scheduler = Annotated[str | None, option("scheduler", "Run on the Dask scheduler at this address.", RUN)]

Json = Annotated[bool, option("json", "Print JSON in place of a table.", OUTPUT)]
Plot = Annotated[Path | None, option("plot", "Also write a plot: a .png, .pdf or .svg file.", OUTPUT)]


def chosen_distribution(context: typer.Context) -> Distribution:
    given = context.params
    if given["frequencies"] is None:
        shape = {name: given[name] for name in ("center", "width", "separation", "share", "narrow")}
        return named_distribution(given["distribution"] or "gaussian", **shape)
    if given["distribution"] not in (None, "measured") or (given["center"], given["width"]) != (0, 1):
        raise InputError("--frequencies takes the place of --distribution, --center and --width: leave those out.")
    path = Path(given["frequencies"])
    reading = parse_frequencies(read_limited(path), path.name, given["unit"], given["column"], given["decimal"])
    print(reading.report, reading.doubt, file=sys.stderr)
    return Measured(reading.frequencies)


def parse_size(text: str | None, g: Distribution) -> int:
    if text is None:
        return g.frequencies.size if isinstance(g, Measured) else DEFAULT_N
    return whole("N", parse_number("N", text), 2, LARGEST_N)
