"""The options that several commands share."""

import inspect
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, is_dataclass, make_dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from kscore.distributions import Distribution, measured_without_warning
from kscore.distributions.families import family_names, named_distribution
from kscore.distributions.ties import describe_spread, describe_ties, has_ties
from kscore.dynamics import Unit, axis_names, has_spikes, largest_coupling, parameters
from kscore.dynamics.oscillators.theta import PHASE
from kscore.errors import InputError, whole
from kscore.files import networks
from kscore.files.choices import ADVICE, NeedsChoice
from kscore.files.frequencies import FrequencyOptions as FileOptions
from kscore.files.frequencies import FrequencyReader
from kscore.files.limits import FREQUENCY_LIMITS
from kscore.files.notation import parse_number
from kscore.files.tables import Contents
from kscore.measurement.job import Job
from kscore.model import LARGEST_N, Model, make_model
from kscore.networks import Network
from kscore.simulation.options import FAST, Options
from kscore.simulation.oscillators import size_of

OMEGA = "Natural frequencies"
NETWORK = "Network"
HEADER = "The line of the file's titles, or 0 for none."
ROWS = "The lines of the file to use, such as 2:10,12:."
RUN = "Run"
OUTPUT = "Output"
LIST_HELP = " It may be a list such as 1,2.5,3 or a range first:last:count."
STEP_HELP = "The time step, or fast. RK4's default is 0.02/width, and at most 0.25/K."


def option(name: str, text: str, panel: str | None = None, **more: Any) -> Any:
    return typer.Option(f"--{name}", help=text, rich_help_panel=panel, **more)


Workers = Annotated[int | None, option("workers", "Points at once; by default one per core.", RUN, min=1, max=1024)]
Scheduler = Annotated[str | None, option("scheduler", "Run on the Dask scheduler at this address.", RUN)]

Json = Annotated[bool, option("json", "Print JSON in place of a table.", OUTPUT)]
Plot = Annotated[Path | None, option("plot", "Also write a plot: a .png, .pdf or .svg file.", OUTPUT)]


class Typed:
    """The text of an option for each of the model's parameters, and for N."""

    N: str | None
    oscillator: str

    def texts(self) -> dict[str, str]:
        """Neurons have no lag."""
        usual_lag = parameters()["lam"].usual if self.oscillator == PHASE else "0"
        return {name: usual_lag if (text := getattr(self, name)) is None else text for name in parameters()}

    def model(self, **fields: Any) -> Model:
        values = {name: parse_number(name, text) for name, text in self.texts().items()}
        model = make_model(**fields, **values, oscillator=self.oscillator)
        remark_on_couplings([model.K], model, model.noise)
        return model


def _typed_options(class_name: str, size_help: str, more_help: str = "", metavar: str = "") -> type[Typed]:
    members: dict[str, tuple[Any, ...]] = {"N": (str | None, size_help, metavar or "COUNT", None)}
    for name, one in parameters().items():
        usual_metavar = "ANGLE" if one.unit == Unit.ANGLE else "NUMBER"
        members[name] = str, f"{one.label}, {one.unit.value}.{more_help}", metavar or usual_metavar, one.usual
    members["lam"] = str | None, f"{members['lam'][1]} The default is pi/4, and 0 for neurons.", members["lam"][2], None
    members["oscillator"] = str, "phase, or theta for θ-neurons.", "KIND", PHASE
    declared = []
    for name in *axis_names(), "oscillator":
        kind, text, shown, default = members[name]
        declared.append((name, Annotated[kind, option(name.replace("_", "-"), text, metavar=shown)], default))
    return make_dataclass(class_name, declared, bases=(Typed,), frozen=True)


if TYPE_CHECKING:
    ModelOptions = Typed
    ListOptions = Typed
else:
    ModelOptions = _typed_options("ModelOptions", "Oscillators: 1000, or as many as a file holds.")
    ListOptions = _typed_options("ListOptions", f"Oscillators, by default 1000.{LIST_HELP}", LIST_HELP, "LIST")


@dataclass(frozen=True)
class FrequencyOptions:
    distribution: Annotated[
        str | None, option("distribution", f"{', '.join(family_names())}. The default is gaussian.", OMEGA)
    ] = None
    center: Annotated[float, option("center", "Centre of the distribution.", OMEGA)] = 0.0
    width: Annotated[float, option("width", "σ, γ or the half-width.", OMEGA)] = 1.0
    separation: Annotated[float, option("separation", "two-peak: distance of the peaks, in widths.", OMEGA)] = 6.0
    share: Annotated[float, option("share", "narrow-wide: share of the narrow part.", OMEGA)] = 0.2
    narrow: Annotated[float, option("narrow", "narrow-wide: width of the narrow part, in widths.", OMEGA)] = 0.1
    frequencies: Annotated[
        Path | None, option("frequencies", "Your own frequencies: a table, a workbook, or a file of arrays.", OMEGA)
    ] = None
    unit: Annotated[str, option("unit", "What the file holds: angular, hz or period.", OMEGA)] = "angular"
    column: Annotated[str | None, option("column", "The file's column, by header or counted from 1.", OMEGA)] = None
    decimal: Annotated[str | None, option("decimal", "The file's decimal mark, . or ,", OMEGA)] = None
    header: Annotated[str | None, option("header", HEADER, OMEGA, metavar="LINE")] = None
    rows: Annotated[str | None, option("rows", ROWS, OMEGA, metavar="LINES")] = None
    missing: Annotated[str, option("missing", "The file's missing values: error, or skip.", OMEGA)] = "error"
    ties: Annotated[str, option("ties", "Its equal values: keep, or spread across their rounding.", OMEGA)] = "keep"
    sampling: Annotated[str, option("sampling", "equiprobable, as in the paper, or random.", OMEGA)] = "equiprobable"

    def chosen(self, network: Network | None, seed: int = 0) -> Distribution:
        if network and self.sampling == "random":
            raise InputError("--sampling random cannot be used on a network: give your own draw with --frequencies.")
        if self.frequencies is None:
            shape = self.center, self.width, self.separation, self.share, self.narrow
            return named_distribution(self.distribution or "gaussian", *shape)
        if self.distribution not in (None, "measured") or (self.center, self.width) != (0, 1):
            raise InputError("--frequencies takes the place of --distribution, --center and --width: leave those out.")
        options = FileOptions(
            unit=self.unit.lower(),
            column=self.column,
            decimal=self.decimal,
            missing=self.missing,
            header=self.header,
            rows=self.rows,
        )
        reading = FrequencyReader(Contents.at(self.frequencies, FREQUENCY_LIMITS), options).read()
        first = ", ".join(f"{x:.7g}" for x in reading.written[:4])
        reading = reading.on_nodes(network) if network else reading
        values = reading.frequencies
        remarks = list(
            filter(None, dict.fromkeys([f"{reading.report} They begin {first}.", reading.matching, *reading.doubts]))
        )
        g = measured_without_warning(values, ties=self.ties, seed=seed)
        if self.ties == "spread":
            remarks.append(describe_spread(values))
        elif has_ties(values):
            remarks.append(f"{describe_ties(values)} Give more digits, or --ties spread.")
        print(*remarks, sep="\n", file=sys.stderr)
        return g


@dataclass(frozen=True)
class NetworkOptions:
    network: Annotated[
        Path | None, option("network", "Couple along an edge list, a matrix, or a file made for graphs.", NETWORK)
    ] = None
    network_kind: Annotated[
        str | None, option("network-kind", "edges or matrix, for a table that could be either.", NETWORK)
    ] = None
    directed: Annotated[
        bool | None, option("directed/--undirected", "Whether edges act one way. By default as the file says.", NETWORK)
    ] = None
    weight: Annotated[str | None, option("weight", "The column of weights, or none.", NETWORK)] = None
    parallel: Annotated[str | None, option("parallel", "sum adds up repeated edges.", NETWORK)] = None
    sheet: Annotated[str | None, option("sheet", "Its sheet or variable, by name or counted from 1.", NETWORK)] = None
    network_decimal: Annotated[str | None, option("network-decimal", "Its decimal mark, . or ,", NETWORK)] = None
    network_header: Annotated[str | None, option("network-header", HEADER, NETWORK, metavar="LINE")] = None
    network_rows: Annotated[str | None, option("network-rows", ROWS, NETWORK, metavar="LINES")] = None
    network_columns: Annotated[
        str | None,
        option(
            "network-columns", "Sources, targets and weights, with commas. For a matrix, a span such as 2:9.", NETWORK
        ),
    ] = None
    lengths: Annotated[
        str | None, option("lengths", "The edges' lengths, which a delay follows: a file, sheet or column.", NETWORK)
    ] = None
    network_seed: Annotated[int, option("network-seed", "Shuffles a distribution over the nodes.", NETWORK)] = 0

    def chosen(self) -> Network | None:
        if self.network is None:
            if self != NetworkOptions():
                raise InputError("The options of a network need its file: add --network.")
            return None
        options = networks.NetworkOptions(
            kind=self.network_kind,
            directed=self.directed,
            weight=self.weight,
            sheet=self.sheet,
            decimal=self.network_decimal,
            parallel=self.parallel,
            header=self.network_header,
            rows=self.network_rows,
            columns=split_list(self.network_columns),
        )
        try:
            reading = networks.read_network_at(self.network, options, self.lengths, self.network_seed)
        except NeedsChoice as error:  # without the prefix, these options would go to the file of frequencies
            raise InputError(
                f"{error.finding} {re.sub('--(?=decimal|header|rows|columns)', '--network-', ADVICE[error.option])}"
            ) from error
        print(reading.report, *(f"Warning: {doubt}" for doubt in reading.doubts), sep="\n", file=sys.stderr)
        return reading.network


def _step(text: str) -> float | str:
    return FAST if text.strip().lower() == FAST else parse_number("dt", text)


@dataclass(frozen=True)
class TimeOptions:
    transient: Annotated[
        float | None, option("transient", "Time left out. By default twice the echo time, if within reach.", RUN)
    ] = None
    duration: Annotated[float | None, option("duration", "Time measured. By default 20,000/width.", RUN)] = None
    seed: Annotated[int, option("seed", "Seeds the phases and the random frequencies.", RUN)] = 0
    dt: Annotated[Any, option("dt", STEP_HELP, RUN, parser=_step, metavar="STEP")] = None


@dataclass(frozen=True)
class RunOptions(TimeOptions):
    precision: Annotated[str, option("precision", "double, or single, which is faster.", RUN)] = "double"
    method: Annotated[str, option("method", "rk4, adler, or auto for whichever is faster.", RUN)] = "rk4"

    def job(self, model: Model, N: int | None, sampling: str, start: str = "random") -> Job:
        options = Options(self.seed, self.dt, sampling, start, self.precision, self.method)
        return Job(model, N, options, self.transient, self.duration)


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Typer reads one flat signature, so a parameter of a dataclass type is shown to it as that class's fields."""
    parameters = inspect.signature(command).parameters
    groups = {name: p.annotation for name, p in parameters.items() if is_dataclass(p.annotation)}
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}  # type: ignore[arg-type]

    @wraps(command)
    def gathered(**given: Any) -> None:
        made = {name: group(**{key: given.pop(key) for key in members[name]}) for name, group in groups.items()}  # type: ignore[operator]
        command(**made, **given)

    flat = [
        p.replace(kind=p.KEYWORD_ONLY)
        for name in parameters
        for p in members.get(name, {name: parameters[name]}).values()
    ]
    gathered.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    gathered.__annotations__ = {p.name: p.annotation for p in flat}
    return gathered


def remark_on_couplings(couplings: Sequence[float], model: Model, noise: float) -> None:
    """K has the unit of the frequencies, so a value that suits one population means nothing for another."""
    g = model.distribution
    top = largest_coupling(g)
    strongest = max(map(abs, couplings))
    if noise >= g.width or has_spikes(model):  # the width then does not set the onset
        return
    if strongest > 5 * top or 0 < strongest < top / 200:
        print(
            f"K = {strongest:g} is far outside the range that suits these frequencies. Their width is {g.width:.2g}, "
            f"so synchrony sets in near K = {top / 5:.2g}: try --K from {top / 20:.2g} to {top:g}.",
            file=sys.stderr,
        )


def parse_size(text: str | None, model: Model) -> int:
    return size_of(model, None if text is None else whole("N", parse_number("N", text), 2, LARGEST_N))


def split_list(text: str | None) -> list[str] | None:
    return None if text is None else [item.strip() for item in text.split(",")]
