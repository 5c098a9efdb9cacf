"""`kscore sweep` and `kscore figures`: many runs."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from kscore.charts.chart import Chart
from kscore.charts.sweeps import TheoryCurves, sweep_charts
from kscore.cli import options as o
from kscore.cli.output import check_plot, show_progress, write_plot
from kscore.cli.populations import PopulationOptions
from kscore.dynamics import axis_names, parameters
from kscore.errors import InputError, one_of
from kscore.files.atomic import write_atomically
from kscore.files.notation import parse_numbers
from kscore.files.sweep_table import Row
from kscore.model import make_model
from kscore.paper.catalogue import RECIPES, FigureSet
from kscore.paper.recipe import PROTOCOLS
from kscore.studies.draws import over_draws
from kscore.studies.sweep import Sweep


def sweep(
    *,
    out: Annotated[Path, o.option("out", "The CSV table. An unfinished one of the same sweep is resumed.")],
    lists: o.ListOptions,
    frequencies: o.FrequencyOptions,
    wiring: o.NetworkOptions,
    groups: PopulationOptions,
    protocol: o.RunOptions,
    start: Annotated[
        str, o.option("start", "random, aligned or split. random,aligned shows hysteresis.", o.RUN)
    ] = "random",
    draws: Annotated[int | None, o.option("draws", "Repeat each point for so many random draws.", o.OMEGA)] = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    plot: o.Plot = None,
) -> None:
    """Measure every combination of the listed values. Each point is saved at once, so the same command resumes."""
    check_plot(plot)
    if plot and plot.resolve() == out.resolve():
        raise InputError(f"--plot and --out both name {out}: the plot would replace the table.")
    declared = parameters()
    axes = {name: list(map(declared[name].checked, parse_numbers(name, text))) for name, text in lists.texts().items()}
    N = lists.N
    sizes = [None] if N is None else [str(round(x) if ":" in N else x) for x in parse_numbers("N", N)]
    fields = groups.model_fields(frequencies, wiring, protocol.seed)
    model = make_model(**fields, oscillator=lists.oscillator, **{name: values[0] for name, values in axes.items()})
    o.remark_on_couplings(axes["K"], model, max(axes["noise"]))
    base = protocol.job(model, None, frequencies.sampling)
    counts = dict.fromkeys(o.parse_size(size, model) for size in sizes)
    plan = Sweep(base, axes, list(counts), start.split(","), draws)
    varied = _plot_axes(plan) if plot else []
    work = [job.work() for job in plan.jobs]  # also checks every point before the first is run
    with plan.locked_table(out) as table, closing(plan.run(table, workers, scheduler)) as finished:
        rows = table.rows
        if rows:
            typer.echo(f"{out} already holds {len(rows)} of the {len(work)} points.", err=True)
        try:
            finishing = (work[index] for index in finished)
            show_progress(f"{len(work)} points", sum(work), finishing, sum(work[index] for index in rows), plan.advice)
        except KeyboardInterrupt:
            typer.echo(f"Stopped. The finished points are in {out}, and the same command goes on.", err=True)
            raise typer.Exit(130) from None
    typer.echo(f"{len(rows)} points are in {table.spare if table.uses_spare else out}.")
    if table.uses_spare:
        typer.echo(f"{out} is locked. Close it, and the same command moves them there.", err=True)
    if plot:
        _write_plot(plot, plan, varied, over_draws([rows[index] for index in sorted(rows)]))


def _plot_axes(plan: Sweep) -> list[str]:
    varied = [axis for axis in axis_names() if len(plan.lists.get(axis, ())) > 1]
    if not (len(varied) == 1 or (len(varied) == 2 and len(plan.start) == 1)):
        raise InputError("--plot needs a sweep in which one of the model's numbers varies, or two with one start.")
    return varied


def _write_plot(path: Path, plan: Sweep, varied: list[str], rows: list[Row]) -> None:
    if len(varied) == 1:
        return write_plot(path, _charts(plan, varied[0], rows))
    from kscore.charts.heat_map import heat_map  # HoloViews is slow to load
    from kscore.charts.layout_file import layout_as_file

    layout = heat_map(rows, varied, "mean_r") + heat_map(rows, varied, "V")
    return write_atomically(path, layout_as_file(layout, path.suffix[1:].lower(), "Sweep"))


def _charts(plan: Sweep, axis: str, rows: list[Row]) -> list[Chart]:
    values = plan.lists[axis]
    sampling = rows[0]["sampling"]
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
