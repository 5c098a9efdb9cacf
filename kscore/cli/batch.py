"""`kscore sweep` and `kscore figures`: many runs."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from kscore.charts.chart import Chart
from kscore.charts.sweeps import AXIS_LABELS, TheoryCurves, sweep_charts
from kscore.cli import options as o
from kscore.cli.output import check_plot, show_progress, write_plot
from kscore.errors import InputError, non_negative, one_of
from kscore.files.notation import parse_numbers
from kscore.files.sweep_table import Row
from kscore.model import Model
from kscore.paper.catalogue import RECIPES, FigureSet
from kscore.paper.recipe import PROTOCOLS
from kscore.studies.sweep import Sweep

LIST = "a list such as 1,2.5,3 or a range first:last:count"


def sweep(
    *,
    out: Annotated[Path, o.option("out", "The CSV table. An unfinished one of the same sweep is resumed.")],
    K: Annotated[str, o.option("K", f"Couplings: {LIST}.", metavar="LIST")] = "4",
    lam: Annotated[str, o.option("lam", "Phase lags, likewise. pi/4 is understood.", metavar="LIST")] = "pi/4",
    N: Annotated[str | None, o.option("N", "Sizes, likewise. By default 1000.", metavar="LIST")] = None,
    noise: Annotated[str, o.option("noise", "Noise strengths D, likewise.", metavar="LIST")] = "0",
    frequencies: o.FrequencyOptions,
    wiring: o.NetworkOptions,
    protocol: o.RunOptions,
    start: Annotated[
        str, o.option("start", "random, aligned, or random,aligned to show hysteresis.", o.RUN)
    ] = "random",
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    plot: o.Plot = None,
) -> None:
    """Measure every combination of K, lam, N and noise. Each point is saved at once, so the same command resumes."""
    check_plot(plot)
    if plot and plot.resolve() == out.resolve():
        raise InputError(f"--plot and --out both name {out}: the plot would replace the table.")
    couplings, lags = parse_numbers("K", K), parse_numbers("lam", lam)
    sizes = [None] if N is None else [str(round(x) if ":" in N else x) for x in parse_numbers("N", N)]
    noises = [non_negative("noise", D) + 0.0 for D in parse_numbers("noise", noise)]
    network = wiring.chosen()
    model = Model(couplings[0], lags[0], frequencies.chosen(network, protocol.seed), noises[0], network)
    o.remark_on_couplings(couplings, model.distribution, max(noises))
    base = protocol.job(model, None, frequencies.sampling)
    counts = dict.fromkeys(o.parse_size(size, model) for size in sizes)
    plan = Sweep(base, couplings, lags, list(counts), start.split(","), noises)
    axis = _plot_axis(plan) if plot else ""
    work = [job.work() for job in plan.jobs]  # also checks every point before the first is run
    with plan.locked_table(out) as table, closing(plan.run(table, workers, scheduler)) as finished:
        rows = table.rows
        if rows:
            typer.echo(f"{out} already holds {len(rows)} of the {len(work)} points.", err=True)
        try:
            finishing = (work[index] for index in finished)
            show_progress(f"{len(work)} points", sum(work), finishing, done=sum(work[index] for index in rows))
        except KeyboardInterrupt:
            typer.echo(f"Stopped. The finished points are in {out}, and the same command goes on.", err=True)
            raise typer.Exit(130) from None
    typer.echo(f"{len(rows)} points are in {table.spare if table.uses_spare else out}.")
    if table.uses_spare:
        typer.echo(f"{out} is locked. Close it, and the same command moves them there.", err=True)
    if plot:
        write_plot(plot, _charts(plan, axis, [rows[index] for index in sorted(rows)]))


def _plot_axis(plan: Sweep) -> str:
    varied = [axis for axis in AXIS_LABELS if len(getattr(plan, axis)) > 1]
    if len(varied) != 1:
        raise InputError("--plot needs a sweep in which exactly one of K, lam, N and noise varies.")
    return varied[0]


def _charts(plan: Sweep, axis: str, rows: list[Row]) -> list[Chart]:
    values, sampling = getattr(plan, axis), rows[0]["sampling"]
    curves = TheoryCurves(plan.base.model, int(rows[0]["N"]), axis, (min(values), max(values)), sampling)
    labels = {start: f"{start} start" if len(plan.start) > 1 else "measured" for start in plan.start}
    groups = {label: [row for row in rows if row["start"] == start] for start, label in labels.items()}
    return sweep_charts(curves.filled(), groups)


def figures(
    out: Annotated[Path, o.option("out", "The folder for the PDF, PNG and CSV files.")] = Path("figures"),
    protocol: Annotated[str, o.option("protocol", "short takes minutes; paper takes hours.")] = "short",
    only: Annotated[list[str] | None, o.option("only", f"Repeat it, or use commas: {', '.join(RECIPES)}.")] = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Remake the paper's figures from fresh simulation, with its printed numbers beside ours."""
    names = [name.strip() for item in only or [] for name in item.split(",")]
    wanted = FigureSet(PROTOCOLS[one_of("protocol", protocol, PROTOCOLS)], names)
    work = {job: job.work() for job in wanted.jobs}
    show_progress(f"{len(work)} runs", sum(work.values()), map(work.__getitem__, wanted.make(out, workers, scheduler)))
    typer.echo(f"Open {out / 'index.html'}.")
