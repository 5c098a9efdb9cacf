"""Every kernel that the page can reach, so that none is compiled while visitors wait."""

import contextlib
import itertools
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numba.core.event import install_recorder

from kscore import inference
from kscore.dynamics import Forcing
from kscore.measurement.run import measure
from kscore.model import Model
from kscore.networks import Network
from kscore.networks.families import named_network
from kscore.observation import observe
from kscore.simulation.steppers.choice import steppers_for
from kscore.studies.comparison import assess
from kscore.studies.lyapunov import lyapunov
from kscore.theory import predict

N = 64
PLAIN = Model(4, 0.785)
DRIVE = Forcing(1, 0)
BEGUN = "kscore is compiling for its first start. The page opens soon. For a class, wait until it says ready."
READY = "kscore is ready."


def warm_up() -> threading.Thread:
    """Returns once the usual kernels are there. The thread sees to the others, and then says so."""
    with install_recorder("numba:compile") as compilations:
        _run(PLAIN, "adler", "single")
        if compilations.buffer:
            print(BEGUN, flush=True)
        _usual()
    thread = threading.Thread(target=_finish, args=[bool(compilations.buffer)], name="kscore-compile", daemon=True)
    thread.start()
    return thread


def fill_cache() -> None:
    _usual()
    _occasional()
    for action in _combinations():
        action()


def _finish(is_first_start: bool) -> None:
    """Each of the combinations takes memory, so they are only loaded on demand. The last ones show if they can be."""
    *others, last = _combinations()
    if is_first_start or _compiles(last):
        _fill_cache_apart()
    _occasional()
    if _compiles(others[-1]):  # no cache can be written
        for action in others:
            action()
    print(READY, flush=True)


def _compiles(action: Callable[[], object]) -> bool:
    with install_recorder("numba:compile") as compilations:
        action()
    return bool(compilations.buffer)


def _fill_cache_apart() -> None:
    """The compiler holds the GIL, so it gets another process, which ends when this one does."""
    command = [sys.executable, "-P", "-m", __name__]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with contextlib.suppress(OSError), subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as child:
        child.wait()


def _run(model: Model, method: str, precision: str) -> None:
    measure(model, N, 0, 1, precision=precision, method=method, progress=False).covariance(0)


def _usual() -> None:
    """All that the lessons need."""
    wired = replace(PLAIN, noise=0.2, network=named_network("random", N, 20, 0))
    for noise in 0, 0.2:
        model = replace(PLAIN, noise=noise)
        for method in steppers_for(model):
            _run(model, method, "single")
        predict(model, "response" if noise else "settled").covariance(0)
    for model in wired, replace(PLAIN, forcing=DRIVE):
        _run(model, "adler", "single")
    lyapunov(PLAIN, N, transient=0, duration=1, progress=False)
    for K in 1, 4:  # on each side of the onset
        assess(replace(wired, K=K))


def _models() -> Iterator[Model]:
    """One for each combination of pieces."""
    graph = named_network("random", N, 20, 0)
    weighted = Network(graph.adjacency * np.linspace(1, 2, N), lengths=graph.adjacency)
    yield replace(PLAIN, noise=0.2)
    for network, delay, forcing, inertia in itertools.product((None, graph, weighted), (0, 0.1), (None, DRIVE), (0, 1)):
        yield replace(PLAIN, network=network, delay=delay, forcing=forcing, inertia=inertia)


def _occasional() -> None:
    for noise in 0, 0.2:
        predict(replace(PLAIN, noise=noise), "draw", N=N).spectrum(0)
    inference.warm_up()
    t = np.arange(400.0)
    observe(np.cos(np.outer(t, [0.3, 0.31])), t)


def _combinations() -> Iterator[Callable[[], object]]:
    for precision, model in itertools.product(("single", "double"), _models()):
        yield from (partial(_run, model, method, precision) for method in steppers_for(model))
    for model in _models():
        if not model.delay:
            yield partial(lyapunov, model, N, transient=0, duration=1, progress=False)
    for precision in "single", "double":
        yield partial(_run, Model(1, oscillator="theta"), "rk4", precision)


def _end_with_the_server() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(19)
    fill_cache()
