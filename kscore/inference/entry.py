"""The public way to fit a recording."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from threadpoolctl import threadpool_limits

from kscore.errors import naming_unknown_options
from kscore.inference.fitting import Fitting
from kscore.inference.result import Fit
from kscore.recording import as_recording
from kscore.support import available_processors, work_through

MOST_THREADS = 8  # a search's batches are no larger
VALUES_IN_MEMORY = 8_000_000  # in the simulations of all threads together
FEWEST_VALUES_FOR_THREADS = 10_000  # with fewer, the time goes to Python itself
PROGRESS_STEPS = 1000


@naming_unknown_options()
def fit(
    signals: Any,
    t: Any = None,
    *,
    kind: str = "signals",
    window: tuple[float | None, float | None] | None = None,
    seed: int = 0,
    progress: bool | None = None,
) -> Fit:
    """Fit K, λ, the noise and each natural frequency to a recording, and check whether the model describes it.

    The fit finds the parameters at which simulated recordings, processed like the real one, have the same statistics.
    It uses several cores, and can be interrupted at any time.

    Parameters
    ----------
    signals
        A DataFrame with time as its index and a column for each oscillator, such as one from :func:`read_signals`, or
        an array with a row for each time. Short gaps are bridged and dead channels left out, as ``repairs`` tells.
    t
        The times of the rows, or the interval between them as one number. It is needed with an array.
    kind
        ``"signals"`` for oscillating values, of which there must be at least 5 cycles with 5 samples each, or
        ``"phases"`` for angles in radians, wrapped or not.
    window
        The first and the last time to fit. None leaves that end open.
    seed
        The seed of the simulations. Another one moves the result by a small part of its errors.
    progress
        Whether to show a progress bar. By default it appears after two seconds, but only in a terminal or a notebook.

    Returns
    -------
    Fit
        The parameters with their standard errors, a verdict with its cautions, the phases and the ``model``.

    Raises
    ------
    InputError
        If the recording or an option is not valid, or the recording cannot determine K, as when it is fully locked or
        has too few samples in a cycle.

    Examples
    --------
    >>> model = ks.Model(K=2, lam=0.5, noise=0.1)
    >>> trace = ks.Simulation(model, N=50, seed=0).record(100, every=0.2, phases=True)
    >>> f = ks.fit(trace.phases, t=trace.t, kind="phases")
    >>> print(f"{f.verdict}: K = {f.K:.1f}, λ = {f.lam:.1f}, D = {f.noise:.1f}")
    fits: K = 2.0, λ = 0.5, D = 0.1
    """
    recording = as_recording(signals, t, kind, window)
    fitting = Fitting(recording, kind, seed)
    is_large = recording.values.size >= FEWEST_VALUES_FOR_THREADS
    threads = min(available_processors(), MOST_THREADS, max(VALUES_IN_MEMORY // recording.values.size, 1))
    executor = ThreadPoolExecutor(threads, "kscore-fit")
    try:
        amounts = _amounts(fitting.steps(executor if is_large else None))
        with threadpool_limits(1, "blas"):  # its idle threads would spin on the cores that ours need
            work_through(amounts, PROGRESS_STEPS, "fit", progress)
    finally:
        executor.shutdown(cancel_futures=True)
    return fitting.result


def _amounts(shares: Iterable[float]) -> Iterator[int]:
    before = 0
    for share in shares:
        now = round(share * PROGRESS_STEPS)
        yield now - before
        before = now
