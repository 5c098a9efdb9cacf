"""Independent measurements, run on this machine's cores or on a Dask cluster."""

import os
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass

from kscore.errors import InputError
from kscore.experiments.estimate import Estimate
from kscore.experiments.run import Run, choose_duration
from kscore.model import Model
from kscore.simulation.simulation import Simulation

CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Job:
    """The arguments of `measure`. Equal jobs give equal results, whoever runs them."""

    model: Model
    N: int | None = None
    transient: float | None = None
    duration: float | None = None
    seed: int = 0
    dt: float | None = None
    sampling: str = "equiprobable"
    start: str = "random"
    precision: str = "double"

    def simulation(self) -> Simulation:
        return Simulation(self.model, self.N, self.seed, self.dt, self.sampling, self.start, self.precision)

    def begin(self) -> tuple[Run, int]:
        """A fresh run, and the number of steps that finishes it."""
        simulation = self.simulation()
        run = Run(simulation, self.transient)
        return run, simulation._steps_in(run.transient + choose_duration(self.model, self.duration))

    def work(self) -> int:
        """Oscillator-steps, to which the time taken is proportional."""
        run, steps = self.begin()
        return steps * run.simulation.N


def pieces(run: Run, steps: int, most: int | None = None) -> Iterator[int]:
    """Advance a run piece by piece, yielding each piece's steps, so that a caller can show progress or stop."""
    most = most or run.simulation._steps_per_call
    for done in range(0, steps, most):
        piece = min(most, steps - done)
        run._advance_steps(piece)
        yield piece


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_jobs(
    jobs: Sequence[Job], workers: int | None = None, scheduler: str | None = None
) -> Iterator[tuple[int, Estimate]]:
    """Yield (index, estimate) as each job finishes."""
    return _on_cluster(jobs, scheduler) if scheduler else _on_threads(jobs, workers or available_cores())


def _finish(job: Job, stop: threading.Event | None = None) -> Estimate:
    run, steps = job.begin()
    for _ in pieces(run, steps):
        if stop and stop.is_set():
            raise InterruptedError
    return run.estimate()


def _on_threads(jobs: Sequence[Job], workers: int) -> Iterator[tuple[int, Estimate]]:
    # Threads are enough, since the kernel releases the GIL.
    stop, pool = threading.Event(), ThreadPoolExecutor(workers)
    try:
        futures = {pool.submit(_finish, job, stop): index for index, job in enumerate(jobs)}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _on_cluster(jobs: Sequence[Job], scheduler: str) -> Iterator[tuple[int, Estimate]]:
    try:
        import distributed
    except ImportError as error:
        raise InputError("--scheduler needs Dask: install kscore with its `dask` extra.") from error
    try:
        client = distributed.Client(scheduler, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler} ({error}).") from error
    with client:
        futures = {client.submit(_finish, job, pure=False): index for index, job in enumerate(jobs)}
        for future in distributed.as_completed(futures):
            try:
                estimate = future.result()
            except (distributed.KilledWorker, distributed.CancelledError, OSError) as error:
                raise InputError(f"The cluster lost a point ({error!r}). The same command goes on.") from error
            yield futures.pop(future), estimate
