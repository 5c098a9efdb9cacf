"""Two clocks on one trajectory: a measurement that runs flat out, and a picture that plays slowly."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from kscore.live.picture import Picture
from kscore.measurement.estimate import ERRORS_IN_95, Estimate
from kscore.measurement.measurement import Measurement
from kscore.measurement.transient import SHORT, default_transient
from kscore.model import time_scale
from kscore.simulation.integrator import Integrator

# All in oscillator-steps: one turn on a shared thread, the longest automatic wait, and the longest measurement.
TURN = 20_000_000
PATIENCE = 5e9
BUDGET = 6e10
# In the model's time scale.
SHORTEST, LONGEST = 2000.0, 200_000.0
TARGET = 0.015  # half-width of the 95% interval of V, relative to V
MOST_REFINEMENTS = 4
SNAPSHOT_SECONDS = 0.1
WAITS = ("auto", "short", "settled")


def steps_per_turn(N: int) -> int:
    return TURN // max(N, 500)


def begin_measurement(integrator: Integrator, wait: str = "auto") -> Measurement:
    if wait == "short":
        return Measurement(integrator, SHORT * time_scale(integrator.model))
    return Measurement(integrator, default_transient(integrator, PATIENCE if wait == "auto" else float("inf")))


class LiveRun:
    """Other threads read `estimate`, `transient` and `time`, which are replaced but never changed."""

    def __init__(self, run: Measurement, picture: Picture | None = None) -> None:
        self._run, self._lock = run, threading.Lock()
        integrator = run.integrator
        self.model, self.N, self.sampling = integrator.model, integrator.N, integrator.sampling
        self.picture = picture or Picture(integrator.copy())
        self.first_r = abs(integrator.field())
        self.transient = run.transient
        self.refinements = 0
        self.estimate: Estimate | None = None
        # The simulation as it stood at the first estimate: a fixed place from which to follow one oscillator.
        self.first_measured: Integrator | None = None
        self.finished = False
        self._published = 0.0
        self._publish()

    def work(self) -> bool:
        if self.finished:
            return False
        with self._lock:
            left = round((self.end - self._run.integrator.time) / self._run.integrator.dt)
            self._run.advance_steps(min(steps_per_turn(self.N), left))
            self.transient = self._run.transient
            if left <= 0 or time.monotonic() - self._published > SNAPSHOT_SECONDS:
                self._publish()
                self.finished = left <= 0 or self._is_precise()
        return True

    @contextmanager
    def paused_measurement(self) -> Iterator[Measurement]:
        """The measurement's run, held still."""
        with self._lock:
            yield self._run

    def jump_to_front(self) -> None:
        with self.paused_measurement() as run:
            self.picture = Picture(run.integrator.copy(), self.picture)

    def refine(self) -> None:
        """Halve the error aimed at, and allow four times as long."""
        with self._lock:
            self.refinements = min(self.refinements + 1, MOST_REFINEMENTS)
            self.finished = False

    @property
    def end(self) -> float:
        """When measuring stops, however large the error."""
        scale = time_scale(self.model)
        return self.transient + min(LONGEST * scale, BUDGET / self.N * self._run.integrator.dt) * 4**self.refinements

    def _publish(self) -> None:
        self._published = time.monotonic()
        self.time = self._run.integrator.time
        if self._run.has_estimate:
            if self.first_measured is None or self.first_measured.time < self.transient:
                self.first_measured = self._run.integrator.copy()
            self.estimate = self._run.estimate()

    def _is_precise(self) -> bool:
        estimate = self.estimate
        if (
            estimate is None
            or estimate.transient < self.transient
            or estimate.duration < SHORTEST * time_scale(self.model)
        ):
            return False
        return ERRORS_IN_95 * estimate.V_error <= TARGET / 2**self.refinements * estimate.V
