"""Measurements over a grid of K, λ, N and noise, as the rows of a table that can be resumed."""

import hashlib
import itertools
import json
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path

from kscore.distributions import to_record
from kscore.errors import InputError
from kscore.files.lock import sole_writer
from kscore.files.sweep_table import ADDED_COLUMNS, Row, SweepTable
from kscore.measurement.estimate import Estimate
from kscore.measurement.job import Job
from kscore.networks import graph_of
from kscore.simulation.options import Options
from kscore.studies.comparison import Comparison, compare, compare_estimate
from kscore.studies.executors import run_jobs
from kscore.studies.superseded import warn_of_superseded_rows
from kscore.theory import CAUTIONS, STILL_SETTLING, THEORIES, Circumstances, planned_draw, sampling_of

MOST_POINTS = 10_000
# Tables of an earlier format hold the values of an earlier `settled`, and may name these limits.
FIRST_WITH_RING = 2
RETIRED_LIMITS = ("returned incoherence",)


@dataclass(frozen=True)
class Sweep:
    """Every combination of the lists. `base` gives all the other settings."""

    base: Job
    K: Sequence[float]
    lam: Sequence[float]
    N: Sequence[int]
    start: Sequence[str] = ("random",)
    noise: Sequence[float] = (0.0,)

    @cached_property
    def jobs(self) -> list[Job]:
        count = len(self.K) * len(self.lam) * len(self.N) * len(self.start) * len(self.noise)
        if count > MOST_POINTS:
            raise InputError(f"The sweep has {count:,} points, past the limit of {MOST_POINTS:,}: split it.")
        return [
            at_point(self.base, K, lam, N, start, noise)
            for start, noise, N, lam, K in itertools.product(self.start, self.noise, self.N, self.lam, self.K)
        ]

    @cached_property
    def fingerprint(self) -> str:
        """Stored in every row. It must never change for the same settings, or old tables could not be resumed."""
        settings = {name: getattr(self.base.options, name) for name in ("seed", "dt", "sampling", "precision")}
        settings |= {"transient": self.base.transient, "duration": self.base.duration}
        settings |= {field.name: list(getattr(self, field.name)) for field in fields(self)[1:]}
        if settings["noise"] == [0]:
            del settings["noise"]
        if self.base.options.method != Options().method:
            settings["method"] = self.base.options.method
        settings["distribution"] = to_record(self.base.model.distribution)
        if network := self.base.model.network:
            settings["network"] = [graph_of(network).digest, network.seed]
        # The letter keeps a spreadsheet from taking it for a number.
        return "s" + _digest(settings).hex()[:15]

    def table(self, path: Path) -> SweepTable:
        """With the points that the file already holds."""
        points = [{"K": job.model.K, "lam": job.model.lam, "N": job.N, "noise": job.model.noise} for job in self.jobs]
        return SweepTable(path, self.fingerprint, points)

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


def at_point(base: Job, K: float, lam: float, N: int, start: str = "random", noise: float = 0.0) -> Job:
    """The seed follows from the point and the base seed alone. It is short enough for a spreadsheet."""
    point = [base.options.seed, float(K), float(lam), N, *([float(noise)] if noise else [])]
    options = replace(base.options, start=start, seed=int.from_bytes(_digest(point)[:4], "big"))
    return replace(base, model=replace(base.model, K=K, lam=lam, noise=noise), N=N, options=options)


def describe(job: Job, estimate: Estimate) -> Row:
    """Settings, measurement and predictions of one point. None marks what does not exist."""
    model = job.model
    return {
        "K": model.K,
        "lam": model.lam,
        "N": estimate.N,
        "noise": model.noise,
        "V": estimate.V,
        "V_error": estimate.V_error,
        **_predicted(compare_estimate(estimate)),
        "mean_r": estimate.mean_r,
        "mean_r_error": estimate.mean_r_error,
        "Omega": estimate.Omega,
        "rogues": estimate.rogues,
        "settled": "yes" if estimate.settled else "no",
        "distribution": model.distribution.kind,
        "center": model.distribution.center,
        "width": model.distribution.width,
        "sampling": estimate.sampling,
        **{name: getattr(job.options, name) for name in ("start", "precision", "seed")},
        "method": job.method_used(),
        "transient": estimate.transient,
        "duration": estimate.duration,
    }


def _predicted(comparison: Comparison) -> Row:
    assessment = comparison.assessment
    paper = comparison.predictions.get("bare")
    infinite = paper.state if paper else assessment.state  # a draw has a state of its own
    return {
        **{f"V_{theory}": comparison.V(theory) for theory in ("bare", "response", "settled")},
        "V_predicted": comparison.best_V,
        "theory": assessment.theory,
        "limits": " + ".join(assessment.limits),
        "r_infinity": infinite.r if infinite else None,
    }


def _is_outdated(row: Row) -> bool:
    return row["format"] < FIRST_WITH_RING or not row.keys() >= {*ADDED_COLUMNS}


def _predicted_again(job: Job, row: Row) -> Row:
    """For a stored row. Where the user has written over its words, they stay."""
    first, duration, options = row["transient"], row["duration"], job.options
    ages = None if None in (first, duration) else (first, first + duration)
    N, clustered = int(row["N"]), row["Omega"] is not None
    run = Circumstances(N, sampling_of(job.model, options.sampling), ages, row["mean_r"], clustered, options.start)
    fresh = _predicted(compare(job.model, run, planned_draw(job.model, N, run.sampling, options.seed)))
    ours = {"", *THEORIES, STILL_SETTLING, *CAUTIONS, *RETIRED_LIMITS}
    return fresh | {key: row[key] for key in ("theory", "limits") if not ours.issuperset(row[key].split(" + "))}


def _digest(settings: object) -> bytes:
    return hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).digest()
