"""Independent measurements, run on this machine's cores or on a Dask cluster."""

import os
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from kscore.errors import InputError
from kscore.measurement.estimate import Estimate
from kscore.studies.jobs import Job

CONNECT_SECONDS = 10


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_jobs(
    jobs: Sequence[Job], workers: int | None = None, scheduler: str | None = None
) -> Iterator[tuple[int, Estimate]]:
    """Yield (index, estimate) as each job finishes."""
    return _on_cluster(jobs, scheduler) if scheduler else _on_threads(jobs, workers or available_cores())


def _finish(job: Job, stop: threading.Event | None = None) -> Estimate:
    run, steps = job.begin()
    for _ in run.pieces(steps):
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
