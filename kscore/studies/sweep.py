"""Measurements over a grid of N and the parameters, as the rows of a table that can be resumed."""

import hashlib
import itertools
import json
import math
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from kscore.distributions import to_record
from kscore.dynamics import given_parts, groups_of, has_spikes, parameters, values_of
from kscore.errors import InputError, whole
from kscore.estimators.estimate import Estimate
from kscore.files.lock import sole_writer
from kscore.files.sweep_table import Row, SweepTable
from kscore.measurement.job import Job
from kscore.measurement.quicker import IN_PYTHON, advice_on
from kscore.model import Model, with_values
from kscore.simulation.options import Options
from kscore.studies.comparison import Comparison, compare, compare_estimate
from kscore.studies.executors import run_jobs
from kscore.studies.superseded import warn_of_superseded_rows
from kscore.theory import CAUTIONS, STILL_SETTLING, THEORIES, Circumstances, planned_draw, sampling_of

MOST_POINTS = 10_000
# Tables of an earlier format hold the values of an earlier `settled`, and may name these limits.
FIRST_WITH_RING = 2
RETIRED_LIMITS = ("returned incoherence",)
POPULATION_COLUMNS = {"mean_r": "mean_r_{}", "mean_r_error": "mean_r_{}_error", "V": "V_{}", "V_error": "V_{}_error"}


@dataclass(frozen=True)
class Sweep:
    """Every combination of the lists. `axes` has those of the model's parameters, and `base` all other settings."""

    base: Job
    axes: Mapping[str, Sequence[float]]
    N: Sequence[int]
    start: Sequence[str] = ("random",)
    draws: int | None = None

    def __post_init__(self) -> None:
        if self.draws is not None:
            whole("draws", self.draws, 1, MOST_POINTS)
            if sampling_of(self.base.model, self.base.options.sampling) != "random":
                raise InputError('draws needs random frequencies: give a distribution, and sampling="random".')

    @cached_property
    def lists(self) -> dict[str, list[Any]]:
        """From the one that changes fastest to the slowest. Those of a part that is absent throughout are left out."""
        own = {name: [value] for name, value in values_of(self.base.model).items()}
        given = own | {name: list(values) for name, values in self.axes.items()}
        lists = {name: given.pop(name) for name in ("K", "lam")} | {"N": list(self.N)}
        lists |= {
            name: given[name] for name, one in parameters().items() if given.get(name, [one.absent]) != [one.absent]
        }
        return lists | {"start": list(self.start)} | ({"draw": list(range(self.draws))} if self.draws else {})

    @cached_property
    def jobs(self) -> list[Job]:
        count = math.prod(map(len, self.lists.values()))
        if count > MOST_POINTS:
            raise InputError(f"The sweep has {count:,} points, past the limit of {MOST_POINTS:,}: split it.")
        absent: dict[str, Any] = {name: one.absent for name, one in parameters().items() if name not in self.lists}
        slowest_first = dict(reversed(self.lists.items()))
        points = (dict(zip(slowest_first, point, strict=True)) for point in itertools.product(*slowest_first.values()))
        return [at_point(self.base, **absent, **point) for point in points]

    @cached_property
    def fingerprint(self) -> str:
        """Stored in every row. It must never change for the same settings, or old tables could not be resumed."""
        model = self.base.model
        settings = {name: getattr(self.base.options, name) for name in ("seed", "dt", "sampling", "precision")}
        settings |= {"transient": self.base.transient, "duration": self.base.duration, **self.lists}
        if self.base.options.method != Options().method:
            settings["method"] = self.base.options.method
        settings["distribution"] = to_record(model.distribution)
        for part in given_parts(model):
            settings |= part.identity(model)
        # The letter keeps a spreadsheet from taking it for a number.
        return "s" + _digest(settings).hex()[:15]

    def advice(self, seconds_left: float, options: str = IN_PYTHON) -> str:
        """On a quicker method, judged by the middle point."""
        return advice_on(self.jobs[len(self.jobs) // 2].integrator(), seconds_left, options)

    def table(self, path: Path) -> SweepTable:
        """With the points that the file already holds."""
        points = [values_of(job.model) | {"N": job.N} for job in self.jobs]
        for index, point in enumerate(points if self.draws else ()):
            point["draw"] = index * len(self.lists["draw"]) // len(points)
        stated = set(self.lists).union(*points)
        absent = {name: one.absent for name, one in parameters().items() if name in stated}
        results = dict.fromkeys(name for job in self.jobs for name in _further_columns(job.model))
        return SweepTable(path, self.fingerprint, [absent | point for point in points], list(results))

    @contextmanager
    def locked_table(self, path: Path) -> Iterator[SweepTable]:
        """As `table`, while any other sweep is refused. It is read under the lock, so that it cannot be stale."""
        with sole_writer(path):
            yield self.table(path)

    def run(
        self, table: SweepTable, workers: int | None = None, scheduler: str | None = None
    ) -> Generator[int, None, None]:
        """Measure the points that the table lacks. Each is saved before its index is yielded."""
        missing = [index for index in range(len(self.jobs)) if index not in table.rows]
        outdated = [index for index, row in table.rows.items() if _is_outdated(row)]
        for index in outdated:
            job = self.jobs[index]
            table.rows[index] |= _predicted_again(job, table.rows[index]) | {"noise": job.model.noise}
        warn_of_superseded_rows(table, self.jobs, outdated)
        if not (missing or outdated or table.uses_spare):
            return
        table.save()
        try:
            for place, estimate in run_jobs([self.jobs[index] for index in missing], workers, scheduler):
                table.add(missing[place], describe(self.jobs[missing[place]], estimate))
                yield missing[place]
        finally:
            table.save()


def at_point(base: Job, N: int, start: str = "random", draw: int | None = None, **values: float) -> Job:
    """The seed follows from the point and the base seed alone, and that of a draw only from its number and N.

    It is short enough for a spreadsheet.
    """
    model = with_values(base.model, values)
    others = values_of(model)
    point: list[object] = [base.options.seed, others.pop("K"), others.pop("lam"), N]
    noise = others.pop("noise")
    point += [*([noise] if noise else []), *sorted(others.items())]
    point = point if draw is None else [base.options.seed, N, "draw", draw]
    options = replace(base.options, start=start, seed=int.from_bytes(_digest(point)[:4], "big"))
    return replace(base, model=model, N=N, options=options)


def describe(job: Job, estimate: Estimate) -> Row:
    """Settings, measurement and predictions of one point. None marks what does not exist."""
    model = job.model
    groups = groups_of(model)
    return {
        **values_of(model),
        "N": estimate.N,
        "V": estimate.V,
        "V_error": estimate.V_error,
        **_predicted(compare_estimate(estimate), estimate.N),
        "binder": estimate.binder,
        "binder_error": estimate.binder_error,
        "mean_r": estimate.mean_r,
        "mean_r_error": estimate.mean_r_error,
        "Omega": estimate.Omega,
        "rogues": estimate.rogues,
        "settled": "yes" if estimate.settled else "no",
        "distribution": " + ".join(dict.fromkeys(g.kind for g in groups.distributions)),
        "center": groups.center,
        "width": groups.width,
        "sampling": estimate.sampling,
        **{name: getattr(job.options, name) for name in ("start", "precision", "seed")},
        "method": job.method_used(),
        "transient": estimate.transient,
        "duration": estimate.duration,
        **dict(zip(_further_columns(model), _further_results(estimate), strict=True)),
    }


def _further_columns(model: Model) -> list[str]:
    """Those of a drive, of each population by its number, and of neurons."""
    numbers = range(1, len(model.populations.names) + 1) if model.populations else ()
    of_each = [column.format(number) for number in numbers for column in POPULATION_COLUMNS.values()]
    return [
        *(("entrained", "entrained_phase") if model.forcing else ()),
        *of_each,
        *["firing_rate"] * has_spikes(model),
    ]


def _further_results(estimate: Estimate) -> list[Any]:
    table = estimate.populations
    of_each = [] if table is None else table[list(POPULATION_COLUMNS)].to_numpy().ravel().tolist()
    of_drive = {True: "yes", False: "no", None: ""}[estimate.entrained], estimate.entrained_phase
    of_neurons = [estimate.firing_rate] if has_spikes(estimate.model) else []
    return [*(of_drive if estimate.model.forcing else ()), *of_each, *of_neurons]


def _predicted(comparison: Comparison, N: int) -> Row:
    assessment = comparison.assessment
    paper = comparison.predictions.get("bare")
    infinite = paper.state if paper else assessment.state  # a draw has a state of its own
    return {
        **{f"V_{theory}": comparison.V(theory) for theory in ("bare", "response", "settled")},
        "V_predicted": comparison.best_V,
        "mean_r_predicted": comparison.mean_r(N),
        "applies": "yes" if assessment.applies else "no",
        "theory": assessment.theory,
        "limits": " + ".join(assessment.limits),
        "r_infinity": infinite.r if infinite else None,
    }


def _is_outdated(row: Row) -> bool:
    return row["format"] < FIRST_WITH_RING or not row.keys() >= {"V_predicted", "noise"}


def _predicted_again(job: Job, row: Row) -> Row:
    """For a stored row. Where the user has written over its words, they stay."""
    first = row["transient"]
    duration = row["duration"]
    options = job.options
    ages = None if None in (first, duration) else (first, first + duration)
    N = int(row["N"])
    clustered = row["Omega"] is not None
    run = Circumstances(N, sampling_of(job.model, options.sampling), ages, row["mean_r"], clustered, options.start)
    fresh = _predicted(compare(job.model, run, planned_draw(job.model, N, run.sampling, options.seed)), N)
    ours = {"", *THEORIES, STILL_SETTLING, *CAUTIONS, *RETIRED_LIMITS}
    return fresh | {key: row[key] for key in ("theory", "limits") if not ours.issuperset(row[key].split(" + "))}


def _digest(settings: object) -> bytes:
    return hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).digest()
