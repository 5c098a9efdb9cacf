"""The one measuring path: the page, `measure` and the sweeps all go through a Run."""

import copy
import math
from os import PathLike
from typing import BinaryIO

import numpy as np

from kscore.errors import InputError, non_negative, positive
from kscore.estimators.cluster import NO_CLUSTER, find_locked
from kscore.estimators.moments import Moments
from kscore.estimators.observer import TURN, WINDING, Observer, R
from kscore.estimators.statistics import Statistics
from kscore.experiments.estimate import Estimate
from kscore.experiments.transient import default_transient
from kscore.model import Model
from kscore.simulation.simulation import Simulation

# Fewer samples than this cannot tell a cluster from a chance alignment.
SHORTEST_SURVEY = 400
FEWEST_SAMPLES = 4
DEFAULT_DURATION = 20_000.0


class Run:
    """A simulation with running estimates, in constant memory.

    The first `transient` time units are left out. By default that is until twice the echo time, or
    100/width where reaching it would take over a minute or so. The later half of the transient gives
    Ω, ⟨r⟩ and so the locked set, which stays fixed from then on.
    """

    def __init__(self, simulation: Simulation, transient: float | None = None) -> None:
        if not isinstance(simulation, Simulation):
            raise InputError(f"simulation = {simulation!r} is not allowed: give a Simulation.")
        wait = default_transient(simulation) if transient is None else non_negative("transient", transient)
        self._simulation = simulation
        stride = simulation._stride
        # Both in steps since the simulation began, and on sampling times.
        self._measure_from = math.ceil((simulation._steps + wait / simulation.dt) / stride - 1e-6) * stride
        surveyed = (self._measure_from - simulation._steps) // stride // 2
        self._survey_from = self._measure_from - surveyed * stride
        self._locked: tuple[int, int] | None = None
        self._observer = Observer()
        self._survey = Moments(WINDING)
        self._statistics = Statistics()

    @property
    def simulation(self) -> Simulation:
        return self._simulation

    @property
    def transient(self) -> float:
        """The time at which measuring begins."""
        return self._measure_from * self._simulation.dt

    def advance(self, duration: float) -> None:
        """Go on for `duration` time units, be they transient or measurement."""
        self._advance_steps(self._simulation._steps_in(duration))

    def estimate(self) -> Estimate:
        if not self._has_estimate:
            raise InputError(
                f"Nothing is measured yet: the time is {self._simulation.time:g}, and measuring needs "
                f"{FEWEST_SAMPLES * self._simulation._sample_interval:g} time units after the transient "
                f"ends at {self.transient:g}. Run for longer."
            )
        simulation = self._simulation
        first, stop = self._locked or NO_CLUSTER
        return Estimate(
            model=simulation.model,
            N=simulation.N,
            sampling=simulation._sampling,
            transient=self.transient,
            rogues=simulation.N - (stop - first),
            _interval=simulation._sample_interval,
            _frame=simulation._frame,
            _statistics=copy.deepcopy(self._statistics),
        )

    def save(self, path: str | PathLike[str] | BinaryIO) -> None:
        """Write a run file atomically. `Run.load` continues it, bit for bit on the same machine."""
        from kscore.experiments.run_file import save_run

        save_run(self, path)

    @staticmethod
    def load(path: str | PathLike[str] | BinaryIO) -> "Run":
        from kscore.experiments.run_file import load_run

        return load_run(path)

    @property
    def _has_estimate(self) -> bool:
        return self._statistics.count >= FEWEST_SAMPLES

    def _advance_steps(self, remaining: int) -> None:
        while remaining > 0:
            before = self._simulation._steps
            self._advance_within_stage(min(remaining, self._simulation._steps_per_call))
            remaining -= self._simulation._steps - before

    def _advance_within_stage(self, steps: int) -> None:
        simulation = self._simulation
        now = simulation._steps
        if now < self._survey_from:
            simulation._integrate(min(steps, self._survey_from - now), record=False)
        elif now < self._measure_from:
            self._watch(simulation, min(steps, self._measure_from - now))
        else:
            if self._locked is None:
                self._locked = self._find_locked()
                members = (0, simulation.N) if self._locked == NO_CLUSTER else self._locked
                self._observer.begin(simulation._field(members))
            samples = simulation._integrate(steps, self._locked)
            if len(samples):
                self._statistics.add(self._observer.signals(samples, self._locked != NO_CLUSTER))

    def _watch(self, simulation: Simulation, steps: int) -> None:
        if self._survey.blocks.count == 0 and simulation._steps % simulation._stride == 0:
            self._observer.begin(simulation._field((0, simulation.N)))
        samples = simulation._integrate(steps)
        if len(samples):
            self._survey.add(np.ascontiguousarray(self._observer.signals(samples, False)[:, :WINDING]))

    def _find_locked(self) -> tuple[int, int]:
        simulation = self._simulation
        if self._survey.blocks.count < SHORTEST_SURVEY:
            # The transient was too short to survey, so a copy looks ahead along the same trajectory.
            scout, steps = simulation._copy(), SHORTEST_SURVEY * simulation._stride
            scout._integrate(steps, record=False)
            self._survey = Moments(WINDING)
            self._watch(scout, steps)
        survey = self._survey
        means, variances = survey.blocks.value(survey.mean), survey.blocks.value(survey.variance)
        Omega = simulation._frame + means[TURN] / simulation._sample_interval
        ordered = simulation.frequencies[simulation._order]
        return find_locked(ordered, simulation.model.K, means[R], variances[R], Omega)


def measure(
    model: Model,
    N: int | None = None,
    transient: float | None = None,
    duration: float | None = None,
    seed: int = 0,
    **options: object,
) -> Estimate:
    """Simulate, leave out `transient` (see Run), and average over `duration` (by default 20,000/width).

    Further options are those of Simulation.
    """
    run = Run(Simulation(model, N, seed, **options), transient)  # type: ignore[arg-type]
    run.advance(run.transient + choose_duration(model, duration))
    return run.estimate()


def choose_duration(model: Model, duration: float | None) -> float:
    return DEFAULT_DURATION * model._time_scale if duration is None else positive("duration", duration)
