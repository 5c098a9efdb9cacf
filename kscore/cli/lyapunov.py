"""`kscore lyapunov`."""

from typing import Annotated

from kscore.cli import options as o
from kscore.cli.output import print_json, show_progress
from kscore.cli.populations import PopulationOptions
from kscore.measurement.job import Job
from kscore.simulation.options import FAST, Options
from kscore.studies.lyapunov import Growth


def lyapunov(
    *,
    point: o.ModelOptions,
    frequencies: o.FrequencyOptions,
    wiring: o.NetworkOptions,
    groups: PopulationOptions,
    count: Annotated[int, o.option("count", "How many exponents, from the largest down.", o.RUN)] = 1,
    protocol: o.TimeOptions,
    start: Annotated[str, o.option("start", "random, aligned or split.", o.RUN)] = "random",
    json: o.Json = False,
) -> None:
    """Measure the largest Lyapunov exponents, with the fast step by default. ± is one standard error."""
    model = point.model(**groups.model_fields(frequencies, wiring, protocol.seed))
    options = Options(protocol.seed, protocol.dt or FAST, frequencies.sampling, start)
    growth = Growth(Job(model, o.parse_size(point.N, model), options, protocol.transient, protocol.duration), count)
    show_progress("Lyapunov", growth.looks, growth.pieces())
    found = growth.spectrum()
    if json:
        return print_json(vars(found) | {"exponents": found.exponents.tolist(), "errors": found.errors.tolist()})
    for number, (exponent, error) in enumerate(zip(found.exponents, found.errors, strict=True), 1):
        print(f"exponent {number:<6} {exponent:.5g} ± {error:.2g}")
    if found.total is not None:
        print(f"sum of all      {found.total:.5g} ± {found.total_error:.2g}")
    if found.predicted_total is not None:
        print(f"predicted sum   {found.predicted_total:.5g}")
    return print(*found.cautions, sep="\n", end="\n" * bool(found.cautions))
