"""A measurement that runs flat out, a turn at a time, until V is known well enough."""

import copy
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from kscore.estimators.estimate import ERRORS_IN_95, Estimate
from kscore.estimators.observer import R
from kscore.measurement.measurement import Measurement
from kscore.measurement.transient import SHORT, default_transient, settling_time
from kscore.model import time_scale
from kscore.simulation.integrator import Integrator
from kscore.studies.comparison import assess
from kscore.support import core_of
from kscore.theory import LIMITS_OF_AGE, given_draw, theory_of

TURN = 20_000_000  # oscillator-steps on a shared thread
# In RK4 steps of one oscillator: a wait that nobody notices, the longest automatic one, and the longest measurement.
MOMENT = 2e7
PATIENCE = 5e9
BUDGET = 6e10
# In the model's time scale.
EARLY = 200.0
SHORTEST = 2000.0
TYPICAL = 15_000.0  # for V within 2%
LONGEST = 200_000.0
TARGET = 0.015  # half-width of the 95% interval of V, relative to V
MOST_REFINEMENTS = 4
WAITS = ("auto", "short", "settled")


def steps_per_turn(integrator: Integrator) -> int:
    return max(TURN // integrator.step_work, 1)


def begin_measurement(integrator: Integrator, wait: str = "auto") -> Measurement:
    """The prediction follows a run's age, so "auto" waits only if that is cheap, or to outlive an aligned start."""
    scale = time_scale(integrator.model)
    if wait == "short":
        return Measurement(integrator, SHORT * scale)
    patience = math.inf if wait == "settled" else MOMENT if integrator.options.start == "random" else PATIENCE
    return Measurement(integrator, max(default_transient(integrator, patience), EARLY * scale))


class LiveRun:
    """Any thread may call `work`. Others read `estimate`, `transient` and `time`, which are replaced but never changed.

    With `may_move_on`, statistics that began at ages where the prediction is weak start again once the run has settled.
    """

    def __init__(self, run: Measurement, may_move_on: bool = False) -> None:
        self._run = run
        self._lock = threading.Lock()
        integrator = run.integrator
        self.model = integrator.model
        self.N = integrator.N
        self.sampling = integrator.oscillators.sampling
        oscillators = integrator.oscillators
        is_known = self.sampling != "equiprobable"
        self.oscillators = oscillators
        self.draw = given_draw(self.model, oscillators.frequencies, oscillators.frame) if is_known else None
        self.theory = theory_of(self.model, self.draw)
        self.first_r = abs(integrator.stepper.field())
        self.settles_at = settling_time(integrator)
        reachable = (self.settles_at - integrator.time) * integrator.work_per_time <= PATIENCE
        may_move_on = may_move_on and self.theory.is_quick  # it is asked within a turn
        self.may_move_on = may_move_on and reachable and run.transient < 0.999 * self.settles_at
        self.refinements = 0
        self.estimate: Estimate | None = None
        # The simulation as it stood at the first estimate: a fixed place from which to follow one oscillator.
        self.first_measured: Integrator | None = None
        self.finished = self.failed = False
        self.worked_at = time.monotonic()
        self._publish()

    def work(self) -> bool:
        """Every decision falls at a fixed step, so the result does not depend on the threads."""
        if self.finished or not self._lock.acquire(blocking=False):
            return False
        try:
            if not self.finished:
                self._take_turn()
                self.worked_at = time.monotonic()
        except BaseException:
            self.failed = True
            raise
        finally:
            self._lock.release()
        return True

    @contextmanager
    def paused_measurement(self) -> Iterator[Measurement]:
        """The measurement's run, held still."""
        with self._lock:
            yield self._run

    def copy(self) -> Self:
        """One that goes on from here by itself."""
        with self._lock:
            twin = copy.copy(self)
            vars(twin).update(_run=self._run.copy(), _lock=threading.Lock())
        return twin

    def refine(self) -> None:
        """Halve the error aimed at, and allow four times as long."""
        with self._lock:
            self.refinements = min(self.refinements + 1, MOST_REFINEMENTS)
            self.finished = False
            self.worked_at = time.monotonic()

    @property
    def progress(self) -> tuple[bool, Estimate | None, int, float]:
        """Changes whenever there is something new to show. A finished run always comes with its last estimate."""
        return self.finished, self.estimate, self.refinements, self.transient

    @property
    def end(self) -> float:
        """When measuring stops, however large the error."""
        longest = min(LONGEST * time_scale(self.model), BUDGET / self._run.integrator.work_per_time)
        return self.transient + longest * 4**self.refinements

    @property
    def precision(self) -> float:
        """The half-width of V's 95% interval as a share of V, as far as measuring for longer narrows it."""
        estimate = self.estimate
        if estimate is None or estimate.transient < self.transient:
            return math.inf
        variances, errors = core_of(estimate).variances
        return float(ERRORS_IN_95 * errors[R] / variances[R]) if estimate.V else 0.0

    def work_until(self, precision: float) -> float:
        """Roughly the work still needed. Until there is an error to go by, that of a typical run."""
        if self.finished or self.precision < precision:
            return 0.0
        estimate = self.estimate
        known = math.isfinite(self.precision)
        needed = estimate.duration * ((self.precision / precision) ** 2 - 1) if estimate and known else None
        if needed is None:
            needed = max(self.transient - self.time, 0) + TYPICAL * (0.02 / precision) ** 2 * time_scale(self.model)
        return 1 + needed * self._run.integrator.work_per_time

    def _take_turn(self) -> None:
        integrator = self._run.integrator
        scale = time_scale(self.model)
        left = round((self.end - integrator.time) / integrator.dt)
        self._run.advance_steps(min(steps_per_turn(integrator), left))
        self._publish()
        enough = self.estimate is not None and self.estimate.duration >= SHORTEST * scale
        done = left <= 0 or (enough and self.precision <= TARGET / 2**self.refinements)
        settled = integrator.time >= self.settles_at
        if self.may_move_on and (done or settled) and self._is_weakly_predicted():
            done = left <= 0
            if settled:
                self._run = Measurement(integrator, SHORT * scale)
                done = False
                self._publish()
        self.may_move_on = self.may_move_on and not settled
        self.finished = done

    def _is_weakly_predicted(self) -> bool:
        limits = assess(self.estimate).limits if self.estimate else ()
        return any(limit in limits for limit in LIMITS_OF_AGE)

    def _publish(self) -> None:
        self.time = self._run.integrator.time
        self.transient = self._run.transient
        if self._run.has_estimate:
            if self.first_measured is None or self.first_measured.time < self.transient:
                self.first_measured = self._run.integrator.copy()
            self.estimate = self._run.estimate()
