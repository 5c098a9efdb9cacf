"""Two runs that start a hair apart, beside the largest Lyapunov exponent."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from kscore.errors import InputError
from kscore.measurement.job import Job
from kscore.measurement.transient import default_transient
from kscore.model import time_scale
from kscore.simulation.integrator import Integrator
from kscore.simulation.options import FAST
from kscore.studies.lyapunov import Growth

HAIR = 1e-6  # radians
ROUNDING = 1e-15
SAMPLES = 150
LONGEST = 20_000.0  # time scales
SHORTEST = 100.0


class Twins:
    """`rows` holds the time, the r of each run, and the root mean square of their differences in phase."""

    def __init__(self, job: Job) -> None:
        self.job = replace(job, options=replace(job.options, dt=FAST, precision="double", method="rk4"))
        self.exponent: tuple[float, float] | None = None  # with its error
        self.refusal = ""
        self.rows: tuple[tuple[float, float, float, float], ...] = ()

    def work(self, patience: float, turn: int) -> Iterator[object]:
        """`patience` bounds the oscillator-steps of each stage, and `turn` those from one yield to the next."""
        model = self.job.model
        try:
            first = self.job.integrator()
            affordable = patience / first.step_work * min(first.dt, model.inertia or math.inf)
            transient = min(default_transient(first, patience), affordable)
            longest = min(LONGEST * time_scale(model), affordable)
            growth = Growth(replace(self.job, transient=transient, duration=longest), 1)
        except InputError as error:
            self.refusal = str(error)
            return
        if longest < SHORTEST * time_scale(model):
            self.refusal = "These settings need too short a step to measure chaos here. The library's lyapunov can."
            return
        yield from growth.pieces()
        self.exponent = growth.largest()
        rate, margin = self.exponent
        span = 2 * math.log(1 / HAIR) / rate if rate > 2 * margin and rate * longest > 1 else 0
        span = min(max(span, SHORTEST * time_scale(model)), longest)
        yield from _skip(first, round(transient / first.dt), turn)
        runs = first, _nudged(first)
        steps = max(round(span / first.dt / SAMPLES), 1)
        for sample in range(SAMPLES + 1):
            one, other = (np.exp(1j * run.phases()) for run in runs)
            distance = max(math.sqrt(np.mean(np.angle(one / other) ** 2)), ROUNDING)
            self.rows += ((sample * steps * first.dt, abs(one.mean()), abs(other.mean()), distance),)
            for run in runs:
                yield from _skip(run, steps, turn)


def _nudged(run: Integrator) -> Integrator:
    twin = run.copy()
    state = run.stepper.state()
    nudges = np.random.default_rng(run.options.seed).choice([-HAIR, HAIR], run.N)
    nudges[:2] = HAIR, -HAIR  # so that it is never a mere rotation
    twin.stepper.set_state(state._replace(turns=state.turns + nudges / math.tau))
    return twin


def _skip(run: Integrator, steps: int, turn: int) -> Iterator[None]:
    most = max(turn // run.step_work, 1)
    for done in range(0, steps, most):
        run.skip(min(most, steps - done))
        yield
