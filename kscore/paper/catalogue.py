"""The figures by name, and the making of a folder of them."""

import html
import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from kscore.charts.csv_export import charts_as_csv
from kscore.errors import InputError, one_of
from kscore.estimators.estimate import Estimate
from kscore.files.atomic import write_atomically
from kscore.measurement.job import Job
from kscore.paper import couplings, covariances, gaussianity, sizes
from kscore.paper.recipe import Figure, Protocol, Recipe
from kscore.studies.executors import run_jobs

RECIPES: dict[str, Recipe] = {
    "covariance": covariances.covariance,
    "coupling": couplings.coupling,
    "histograms": gaussianity.histograms,
    "rogue-scaling": sizes.rogue_scaling,
    "normalised-covariance": covariances.normalised_covariance,
    "system-size": sizes.system_size,
    "convergence": sizes.convergence,
    "discrepancy": couplings.discrepancy,
    "histograms-small": gaussianity.small_histograms,
    "relative-size": couplings.relative_size,
    **{f"covariance-K{K}": partial(covariances.with_pseudo_covariance, K) for K in (5, 4, 3, 2, 1)},
    "distributions": couplings.distributions,
    "large-system": couplings.large_system,
    "diffusion": gaussianity.diffusion,
    "daido": couplings.daido,
}

STYLE = (
    "body{font:16px/1.5 system-ui,sans-serif;max-width:64rem;margin:2rem auto;padding:0 1rem;color:#1c2433}"
    "img{max-width:100%;max-height:46rem}td,th{text-align:left;padding:.2rem 1.2rem .2rem 0;"
    "border-bottom:1px solid #dde2ea}table{border-collapse:collapse}"
)


class FigureSet:
    """Figures that share their runs. Each is written as soon as its own runs are done."""

    def __init__(self, protocol: Protocol, names: Sequence[str]) -> None:
        self.protocol = protocol
        self._steps = {name: RECIPES[one_of("figure", name, RECIPES)](protocol) for name in names or RECIPES}
        self._needs = {name: next(steps) for name, steps in self._steps.items()}
        self.jobs = list(dict.fromkeys(job for jobs in self._needs.values() for job in jobs))

    def make(self, folder: Path, workers: int | None = None, scheduler: str | None = None) -> Iterator[Job]:
        """Yield each job as it finishes."""
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from error
        done: dict[Job, Estimate] = {}
        figures: dict[str, Figure] = {}
        for index, estimate in run_jobs(self.jobs, workers, scheduler):
            done[self.jobs[index]] = estimate
            for name, jobs in self._needs.items():
                if name not in figures and all(job in done for job in jobs):
                    figures[name] = self._write(folder, name, [done[job] for job in jobs])
                    ordered = {name: figures[name] for name in self._needs if name in figures}
                    write_atomically(folder / "index.html", _index(ordered, self.protocol).encode())
            yield self.jobs[index]

    def _write(self, folder: Path, name: str, estimates: list[Estimate]) -> Figure:
        try:
            self._steps[name].send(estimates)
        except StopIteration as finished:
            figure: Figure = finished.value
        from kscore.charts.printing import print_figure  # Matplotlib is slow to load

        unsettled = sorted({estimate.N for estimate in estimates if not estimate.settled})
        title = figure.title + (f" (not settled: N = {', '.join(map(str, unsettled))})" if unsettled else "")
        for suffix in "pdf", "png":
            write_atomically(folder / f"{name}.{suffix}", print_figure(figure.charts, suffix, figure.columns, title))
        write_atomically(folder / f"{name}.csv", charts_as_csv(figure.charts, self.protocol.description))
        return figure


def _index(figures: dict[str, Figure], protocol: Protocol) -> str:
    rows = "".join(
        "<tr>" + "".join(f"<td>{html.escape(re.sub('(?<!e)-', '−', cell))}</td>" for cell in row) + "</tr>"
        for figure in figures.values()
        for row in figure.numbers
    )
    sections = "".join(
        f'<h2 id="{name}">{html.escape(figure.title)}</h2><img src="{name}.png" alt="{html.escape(figure.title)}">'
        f'<p>{html.escape(figure.choices)} <a href="{name}.pdf">PDF</a> · <a href="{name}.csv">data</a> · '
        f"<code>--only {name}</code></p>"
        for name, figure in figures.items()
    )
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>kscore figures</title><style>{STYLE}</style>'
        "<h1>The paper’s figures, from fresh simulation</h1><p>After O. E. Omel’chenko and G. A. Gottwald, "
        "<i>Mean-field approach to finite-size fluctuations in the Kuramoto-Sakaguchi model</i>. "
        f"Protocol: {protocol.description}. Unless marked, g is the unit Gaussian, λ = π/4 and N = 1000. "
        "Bands and bars are 95% intervals; ± in the table is one standard error.</p>"
        f"<table><tr><th>quantity</th><th>paper</th><th>kscore</th></tr>{rows}</table>{sections}</html>"
    )
