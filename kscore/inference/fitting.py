"""One fit from start to end, a simulation at a time."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from operator import call
from typing import Any

import numpy as np

from kscore.errors import LARGEST_SEED, one_of, whole
from kscore.inference import kernels, passes
from kscore.inference.batches import Batched
from kscore.inference.estimation import estimate, usual_runs
from kscore.inference.findings import findings_of
from kscore.inference.given_phases import GivenPhases
from kscore.inference.parameters import parameters_of
from kscore.inference.phase_source import PhaseSource
from kscore.inference.result import Fit
from kscore.inference.signal_phases import SignalPhases
from kscore.inference.verdict import judge
from kscore.observation.kernels import angles, slide, unwrap
from kscore.recording import Recording

SOURCES = {"signals": SignalPhases, "phases": GivenPhases}
EVEN_PROGRESS = 0.8  # how many steps a search takes is not known, so past this share the progress slows down


class Fitting:
    result: Fit  # once `steps` has ended

    def __init__(self, recording: Recording, kind: str = "signals", seed: int = 0) -> None:
        self._recording = recording
        self._source_type = SOURCES[one_of("kind", kind, SOURCES)]
        self._seed = whole("seed", seed, 0, LARGEST_SEED)

    def steps(self, executor: Executor | None = None) -> Iterator[float]:
        """Yields the share done after each simulation. An executor changes only how soon the result comes."""
        source = self._source_type(self._recording)
        work = self._work(source)
        expected = usual_runs(source)
        done = 0
        batch = next(work)
        while True:
            results: list[Any] = []
            for result in executor.map(call, batch) if executor else map(call, batch):
                results.append(result)
                done += 1
                yield _share(done / expected)
            try:
                batch = work.send(results)
            except StopIteration as end:
                self.result = end.value
                break
        yield 1.0

    def _work(self, source: PhaseSource) -> Batched[Fit]:
        estimation = yield from estimate(source, self._seed)
        parameters = parameters_of(estimation)
        recording = source.recording
        verdict = judge(estimation, parameters)
        return Fit(
            **vars(parameters),
            names=recording.names,
            time_unit=recording.unit,
            verdict=verdict.name,
            cautions=verdict.cautions,
            repairs=recording.repairs,
            __core__=findings_of(estimation, verdict),
        )


def _share(ratio: float) -> float:
    rest = 1 - EVEN_PROGRESS
    return ratio if ratio < EVEN_PROGRESS else 1 - rest / (1 + (ratio - EVEN_PROGRESS) / rest)


def warm_up() -> None:
    """Compiles the kernels, or loads them."""
    ones = np.ones(2)
    ranks = np.arange(2, dtype=np.uint32)
    path = kernels.integrate(ones, ones, 1j, 0.0, 6, 1, 0, ranks)
    found = passes.through_window(path, path, 0.0, np.array([path, path]), path[:2], 1.0, 0, ranks)
    rates, firsts, means, _ = passes.over_strides(found, 1)
    passes.residual_moments(passes.less_coupling(rates, means, 0.0, 0.0), firsts, ones, False, np.arange(2), 0.0)
    # A kernel that was loaded inside another is not yet loaded by itself.
    noise = kernels.white_noise(6, 0, ranks)
    kernels.coupling_terms(unwrap(slide(kernels.cosines(noise), ones), math.pi), 1)
    kernels.centre(angles(noise, noise), ones, False)
