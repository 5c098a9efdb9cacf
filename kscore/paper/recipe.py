"""What a figure consists of, and how long its runs are."""

import math
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass, field

from kscore.charts.chart import Chart
from kscore.distributions import Distribution, Gaussian
from kscore.estimators.estimate import Estimate
from kscore.files.sweep_table import Row
from kscore.measurement.job import Job
from kscore.model import Model
from kscore.simulation.options import Options
from kscore.studies.sweep import at_point, describe

LAG = math.pi / 4
GAUSSIAN = Gaussian()


@dataclass(frozen=True)
class Figure:
    """`choices` says what the paper leaves unstated. `numbers` are (quantity, the paper's, ours)."""

    title: str
    charts: list[Chart]
    choices: str = ""
    numbers: list[tuple[str, str, str]] = field(default_factory=list)
    columns: int = 2


@dataclass(frozen=True)
class Protocol:
    """A `transient` of None waits for twice the echo time. `large` runs, past N = 2000, are the costly ones."""

    description: str
    transient: float | None
    duration: float
    large_duration: float
    options: Options
    sizes: tuple[int, ...]
    large_couplings: tuple[float, ...]

    def job(self, K: float, N: int = 1000, lam: float = LAG, g: Distribution = GAUSSIAN, at_least: float = 0) -> Job:
        duration = max(self.large_duration if N > 2000 else self.duration, at_least)
        return at_point(Job(Model(K, lam, g), N, self.options, self.transient, duration), N)


PROTOCOLS = {
    "short": Protocol(
        "RK4 with dt = min(0.1, 0.25/K) in single precision, a transient of twice the echo time, and 20,000 time units "
        "of measurement (10,000 past N = 2000; 50,000 for histograms and scaling laws)",
        None, 20_000, 10_000, Options(dt="fast", precision="single"),
        (60, 125, 250, 500, 1000, 2000, 4000, 8000), (1, 2.5, 3, 4, 6),
    ),
    "paper": Protocol(
        "RK4 with dt = 0.02 in double precision, a transient of 100,000 time units, and 100,000 of measurement",
        100_000, 100_000, 100_000, Options(dt=0.02), (60, 125, 250, 500, 1000, 2000, 4000, 8000, 16_000),
        (0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6),
    ),
}  # fmt: skip

# A recipe yields the jobs that it needs, is sent their estimates, and returns its figure.
Steps = Generator[list[Job], list[Estimate], Figure]
Recipe = Callable[[Protocol], Steps]


def as_rows(jobs: Iterable[Job], estimates: Iterable[Estimate]) -> list[Row]:
    return [describe(job, estimate) for job, estimate in zip(jobs, estimates, strict=True)]
