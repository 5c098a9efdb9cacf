"""Independent measurements, run on this machine's cores or on a Dask cluster."""

import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue

from kscore.errors import InputError
from kscore.estimators.estimate import Estimate, with_network
from kscore.measurement.job import Job
from kscore.networks import Network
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
    stop = threading.Event()
    pool = ThreadPoolExecutor(workers)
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


def _as_it_is(network: Network) -> Network:
    return network


def _on_network(job: Job, network: Network | None) -> Job:
    return replace(job, model=replace(job.model, network=network))


def _finish_on_worker(job: Job, network: Network | None) -> Estimate:
    """The network stays behind, since the client has it."""
    return with_network(_finish(_on_network(job, network), _is_cancelled), None)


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
        # Each network goes to the scheduler once, as a task of its own, which the cluster can redo if a worker is lost.
        networks = {job.model.network for job in jobs} - {None}
        sent = {network: client.submit(_as_it_is, network, pure=False) for network in networks}
        futures = {
            client.submit(_finish_on_worker, _on_network(job, None), sent.get(job.model.network), pure=False): index
            for index, job in enumerate(jobs)
        }
        completed = distributed.as_completed(futures)
        quiet_since = time.monotonic()
        warned = False
        while futures:
            if not completed.has_ready():
                time.sleep(POLL_SECONDS)
                if time.monotonic() - quiet_since > QUIET_SECONDS:
                    quiet_since = time.monotonic()
                    deserted = not client.nthreads()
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
            index = futures.pop(future)
            yield index, with_network(estimate, jobs[index].model.network)
