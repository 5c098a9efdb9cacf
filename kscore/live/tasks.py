"""Longer work behind a tab, done a turn at a time: a sweep, the ageing of a run, and two runs that separate."""

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from weakref import WeakValueDictionary

from kscore.charts.sweeps import TheoryCurves
from kscore.dynamics import has_nodes
from kscore.files.sweep_table import Row
from kscore.live.live_run import PATIENCE, TURN, steps_per_turn
from kscore.measurement.job import Job
from kscore.measurement.measurement import Measurement
from kscore.measurement.transient import default_transient
from kscore.model import Model, time_scale, with_values
from kscore.simulation.forgetting import forgetting_for
from kscore.studies.ageing import Ageing
from kscore.studies.sweep import at_point, describe
from kscore.studies.twins import Twins
from kscore.theory import planned_draw, theory_of

SEEDS = 24
LARGEST_OWN_N = 2000  # of the runs that a tab makes for itself
POINT_DURATION = 10_000.0
# Oscillator-steps for a point's transient and for its measurement. A node costs as much as many oscillators.
USUAL_WORK = PATIENCE, PATIENCE
WORK_WITH_NODES = PATIENCE / 25, PATIENCE / 5
# A loop is about r, which needs far less time than V. Lingering would also let chance tip a run into the other state.
LOOP_TRANSIENT = 300.0
LOOP_DURATION = 500.0
TURN_SECONDS = 0.015


class SteppedTask:
    """Runs a generator in turns. Any thread may call `work`."""

    def __init__(self, steps: Iterator[object]) -> None:
        self._steps: Iterator[object] | None = steps
        self._turns = 0
        self._lock = threading.Lock()

    @property
    def progress(self) -> tuple[int, bool]:
        """Changes whenever there may be something new to show."""
        return self._turns, self.running

    @property
    def running(self) -> bool:
        return self._steps is not None

    def work(self) -> bool:
        if not self._lock.acquire(blocking=False):
            return False
        try:
            return self._take_turn()
        finally:
            self._lock.release()

    def _take_turn(self) -> bool:
        steps = self._steps
        deadline = time.monotonic() + TURN_SECONDS
        if steps is None:
            return False
        self._turns += 1
        for _ in steps:
            if time.monotonic() > deadline:
                return True
        if self._steps is steps:
            self._steps = None
        return True


class AgeingTask(SteppedTask):
    def __init__(self, model: Model, N: int, seed: int, method: str) -> None:
        self.ageing = Ageing(model, min(N, LARGEST_OWN_N), method)
        most = TURN // max(self.ageing.N, 500)
        super().__init__(chain(self.ageing.predict(), *(self.ageing.add_seed(seed + k, most) for k in range(SEEDS))))


class ChaosTask(SteppedTask):
    def __init__(self, job: Job) -> None:
        self.twins = Twins(replace(job, N=job.N and min(job.N, LARGEST_OWN_N)))
        super().__init__(self.twins.work(PATIENCE / 5, TURN))


_chaos_tasks: WeakValueDictionary[Job, ChaosTask] = WeakValueDictionary()


def shared_chaos(job: Job) -> ChaosTask:
    return _chaos_tasks.get(job) or _chaos_tasks.setdefault(job, ChaosTask(job))


class CurveTask(SteppedTask):
    """Even the plan of the curves asks the theory, so with a slow one there are no `curves` until the first turn."""

    def __init__(self, plan: Callable[[], TheoryCurves], span: tuple[float, float], is_quick: bool) -> None:
        self.span = span
        self.is_quick = is_quick
        self.curves = plan() if is_quick else None
        super().__init__(self.curves.fill() if self.curves else self._plan_and_fill(plan))

    def _plan_and_fill(self, plan: Callable[[], TheoryCurves]) -> Iterator[None]:
        self.curves = plan()
        yield from self.curves.fill()


_curve_tasks: WeakValueDictionary[tuple[object, ...], CurveTask] = WeakValueDictionary()


def shared_curves(
    model: Model, N: int, axis: str, span: tuple[float, float], sampling: str, theories: tuple[str, ...]
) -> CurveTask:
    """Visitors who look at the same curves, as a class does, compute them once."""
    key = model, N, axis, span, sampling, theories
    plan = partial(TheoryCurves, *key)
    farthest = model if axis == "N" else with_values(model, {axis: span[1]})
    is_quick = theory_of(farthest, planned_draw(farthest, N, sampling, None)).is_quick
    return _curve_tasks.get(key) or _curve_tasks.setdefault(key, CurveTask(plan, span, is_quick))


class SweepTask(SteppedTask):
    """With `there_and_back`, each point starts from the phases of the one before, which shows hysteresis."""

    def __init__(self, base: Job, axis: str, values: list[float], there_and_back: bool) -> None:
        legs = {"going up": values, "coming down": values[::-1]} if there_and_back else {"measured": values}
        self.rows: dict[str, tuple[Row, ...]] = dict.fromkeys(legs, ())
        self.points = len(values) * len(legs)
        super().__init__(self._measure(base, axis, legs, there_and_back))

    @property
    def done(self) -> int:
        return sum(map(len, self.rows.values()))

    def cancel(self) -> None:
        self._steps = None

    def _measure(self, base: Job, axis: str, legs: dict[str, list[float]], carry: bool) -> Iterator[int]:
        integrator = None
        waiting, measuring = WORK_WITH_NODES if has_nodes(base.model) else USUAL_WORK
        for leg, values in legs.items():
            for value in values:
                point = {"N": base.N, axis: value}
                job = at_point(base, start=base.options.start, **point)  # type: ignore[arg-type]
                if integrator and carry:
                    if integrator.reference:  # it begins again at each point
                        integrator = integrator.seen_from(integrator.reference_turns)
                    integrator = integrator.retuned(job.model, replace(integrator.options, start="random"))
                    integrator.forgetting = forgetting_for(job.model, job.options.seed)
                    job = replace(job, options=replace(job.options, start="random"))
                else:
                    integrator = job.integrator()
                scale = time_scale(job.model)
                transient = LOOP_TRANSIENT * scale if carry else default_transient(integrator, waiting)
                duration = (LOOP_DURATION if carry else POINT_DURATION) * scale
                run = Measurement(integrator, transient)
                steps = min(duration / integrator.dt, measuring / integrator.step_work)
                yield from run.pieces(run.measure_from + round(steps), steps_per_turn(integrator))
                self.rows[leg] += (describe(job, run.estimate()),)
