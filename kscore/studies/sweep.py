"""Measurements over a grid of K, λ, N and noise, as the rows of a table that can be resumed."""

import hashlib
import itertools
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path

from kscore.distributions.interface import to_record
from kscore.errors import InputError
from kscore.files.sweep_table import ADDED_COLUMNS, Row, SweepTable
from kscore.measurement.estimate import Estimate
from kscore.studies.comparison import Comparison, assess_run, compare, compare_estimate
from kscore.studies.executors import run_jobs
from kscore.studies.jobs import Job
from kscore.theory.limits import CAUTIONS, STILL_SETTLING
from kscore.theory.prediction import THEORIES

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
        names = ("transient", "duration", "seed", "dt", "sampling", "precision")
        settings = {name: getattr(self.base, name) for name in names}
        settings |= {field.name: list(getattr(self, field.name)) for field in fields(self)[1:]}
        if settings["noise"] == [0]:
            del settings["noise"]
        settings["distribution"] = to_record(self.base.model.distribution)
        # The letter keeps a spreadsheet from taking it for a number.
        return "s" + _digest(settings).hex()[:15]

    def table(self, path: Path) -> SweepTable:
        """With the points that the file already holds."""
        return SweepTable(path, self.fingerprint, len(self.jobs))

    def run(self, table: SweepTable, workers: int | None = None, scheduler: str | None = None) -> Iterator[int]:
        """Measure the points that the table lacks. Each is saved before its index is yielded."""
        missing = [index for index in range(len(self.jobs)) if index not in table.rows]
        outdated = [
            index
            for index, row in table.rows.items()
            if row["format"] < FIRST_WITH_RING or not row.keys() >= {*ADDED_COLUMNS}
        ]
        for index in outdated:
            job = self.jobs[index]
            table.rows[index] |= _predicted_again(job, table.rows[index]) | {"noise": job.model.noise}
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
    seed = int.from_bytes(_digest([base.seed, float(K), float(lam), N] + [float(noise)] * bool(noise))[:4], "big")
    return replace(base, model=replace(base.model, K=K, lam=lam, noise=noise), N=N, start=start, seed=seed)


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
        **_predicted(compare_estimate(estimate, job.start)),
        "mean_r": estimate.mean_r,
        "mean_r_error": estimate.mean_r_error,
        "Omega": estimate.Omega,
        "rogues": estimate.rogues,
        "settled": "yes" if estimate.settled else "no",
        "distribution": model.distribution.kind,
        "center": model.distribution.center,
        "width": model.distribution.width,
        "sampling": estimate.sampling,
        "start": job.start,
        "precision": job.precision,
        "seed": job.seed,
        "transient": estimate.transient,
        "duration": estimate.duration,
    }


def _predicted(comparison: Comparison) -> Row:
    assessment = comparison.assessment
    return {
        **{f"V_{theory}": comparison.V(theory) for theory in ("bare", "response", "settled")},
        "V_predicted": comparison.best_V,
        "theory": assessment.theory,
        "limits": " + ".join(assessment.limits),
        "r_infinity": assessment.state.r if assessment.state else None,
    }


def _predicted_again(job: Job, row: Row) -> Row:
    """For a stored row. Where the user has written over its words, they stay."""
    ages = (
        None if None in (row["transient"], row["duration"]) else (row["transient"], row["transient"] + row["duration"])
    )
    N, clustered = int(row["N"]), row["Omega"] is not None
    assessment = assess_run(job.model, N, job.sampling, ages, row["mean_r"], clustered, job.start)
    fresh = _predicted(compare(job.model, job.sampling, assessment))
    ours = {"", *THEORIES, STILL_SETTLING, *CAUTIONS, *RETIRED_LIMITS}
    return fresh | {key: row[key] for key in ("theory", "limits") if not ours.issuperset(row[key].split(" + "))}


def _digest(settings: object) -> bytes:
    return hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).digest()
