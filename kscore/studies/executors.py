"""Independent measurements, run on this machine's cores or on a Dask cluster."""

import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue

from kscore.errors import InputError
from kscore.measurement.estimate import Estimate
from kscore.measurement.job import Job
from kscore.support import available_processors

CONNECT_SECONDS = 10
QUIET_SECONDS = 3
POLL_SECONDS = 0.05


def run_jobs(
    jobs: Sequence[Job], workers: int | None = None, scheduler: str | None = None
) -> Iterator[tuple[int, Estimate]]:
    """Yield (index, estimate) as each job finishes."""
    return _on_cluster(jobs, scheduler) if scheduler else _on_threads(jobs, workers or available_processors())


def _finish(job: Job, unwanted: Callable[[], bool]) -> Estimate:
    run, steps = job.begin()
    for _ in run.pieces(steps):
        if unwanted():
            raise InterruptedError
    return run.estimate()


def _next_of(finished: SimpleQueue[Future[Estimate]]) -> Future[Estimate]:
    """In short waits, because on Windows Ctrl-C takes effect only when a wait has ended."""
    while True:
        with suppress(Empty):
            return finished.get(timeout=POLL_SECONDS)


def _on_threads(jobs: Sequence[Job], workers: int) -> Iterator[tuple[int, Estimate]]:
    # Threads are enough, since the kernel releases the GIL.
    stop, pool = threading.Event(), ThreadPoolExecutor(workers)
    try:
        futures = {pool.submit(_finish, job, stop.is_set): index for index, job in enumerate(jobs)}
        finished: SimpleQueue[Future[Estimate]] = SimpleQueue()
        for future in futures:
            future.add_done_callback(finished.put)
        while futures:
            future = _next_of(finished)
            yield futures.pop(future), future.result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _is_cancelled() -> bool:
    """On a Dask worker, which cannot stop a running task, but marks it once its client has gone."""
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled"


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
        futures = {client.submit(_finish, job, _is_cancelled, pure=False): index for index, job in enumerate(jobs)}
        completed, quiet_since, warned = distributed.as_completed(futures), time.monotonic(), False
        while futures:
            if not completed.has_ready():
                time.sleep(POLL_SECONDS)
                if time.monotonic() - quiet_since > QUIET_SECONDS:
                    quiet_since, deserted = time.monotonic(), not client.nthreads()
                    if deserted and not warned:
                        advice = f"start one with `dask worker {scheduler}`"
                        print(f"No worker is connected. Waiting: {advice}.", file=sys.stderr)
                    warned = deserted
                continue
            future = next(completed)
            try:
                estimate = future.result()
            except (distributed.KilledWorker, distributed.CancelledError, OSError) as error:
                raise InputError(f"The cluster lost a point ({error!r}). The same command goes on.") from error
            yield futures.pop(future), estimate
