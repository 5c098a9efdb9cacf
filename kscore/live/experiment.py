"""Two clocks on one trajectory: a measurement that runs flat out, and a picture that plays slowly."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from kscore.experiments.estimate import ERRORS_IN_95, Estimate
from kscore.experiments.run import Run
from kscore.experiments.transient import SHORT, default_transient
from kscore.live.picture import Picture
from kscore.model import YOUNG_AGE, echo_time
from kscore.simulation.simulation import Simulation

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


def begin_run(simulation: Simulation, wait: str = "auto") -> Run:
    if wait == "short":
        return Run(simulation, SHORT * simulation.model._time_scale)
    return Run(simulation, default_transient(simulation, PATIENCE if wait == "auto" else float("inf")))


class Experiment:
    """Other threads read `estimate`, `time` and `locked`, which are replaced but never changed."""

    def __init__(self, run: Run, picture: Picture | None = None, spin: float = 0.0) -> None:
        self._run, self._lock = run, threading.Lock()
        simulation = run.simulation
        self.model, self.N, self.sampling = simulation.model, simulation.N, simulation._sampling
        self.picture = picture or Picture(simulation._copy(), spin)
        self.first_r = abs(simulation._field((0, self.N)))
        self.transient = run.transient
        self.refinements = 0
        self.estimate: Estimate | None = None
        # The simulation as it stood at the first estimate: a fixed place from which to follow one oscillator.
        self.bookmark: Simulation | None = None
        self.finished = False
        self._published = 0.0
        self._publish()

    def work(self) -> bool:
        if self.finished:
            return False
        with self._lock:
            left = round((self.end - self._run.simulation.time) / self._run.simulation.dt)
            self._run._advance_steps(min(steps_per_turn(self.N), left))
            if left <= 0 or time.monotonic() - self._published > SNAPSHOT_SECONDS:
                self._publish()
                self.finished = left <= 0 or self._is_precise()
        return True

    @contextmanager
    def front(self) -> Iterator[Run]:
        """The measurement's run, held still."""
        with self._lock:
            yield self._run

    def jump_to_front(self) -> None:
        with self.front() as run:
            self.picture = Picture(run.simulation._copy(), self.picture.spin)

    def refine(self) -> None:
        """Halve the error aimed at, and allow four times as long."""
        with self._lock:
            self.refinements = min(self.refinements + 1, MOST_REFINEMENTS)
            self.finished = False

    @property
    def end(self) -> float:
        """When measuring stops, however large the error."""
        scale = self.model._time_scale
        young = YOUNG_AGE * echo_time(self.model.distribution, self.N)
        if self.sampling == "equiprobable" and young > self.transient + SHORTEST * scale and not self.refinements:
            return min(0.999 * young, self.transient + BUDGET / self.N * self._run.simulation.dt)
        return self.transient + min(LONGEST * scale, BUDGET / self.N * self._run.simulation.dt) * 4**self.refinements

    def _publish(self) -> None:
        self._published = time.monotonic()
        self.locked, self.time = self._run._locked, self._run.simulation.time
        if self._run._has_estimate:
            self.bookmark = self.bookmark or self._run.simulation._copy()
            self.estimate = self._run.estimate()

    def _is_precise(self) -> bool:
        estimate = self.estimate
        if estimate is None or estimate.duration < SHORTEST * self.model._time_scale:
            return False
        return ERRORS_IN_95 * estimate.V_error <= TARGET / 2**self.refinements * estimate.V
