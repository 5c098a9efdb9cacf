"""The one measuring path: the page, `measure` and the sweeps all go through a Measurement."""

import copy
import math
from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from kscore.dynamics import Saved
from kscore.errors import InputError, non_negative, whole
from kscore.estimators.accumulator import FEWEST_SAMPLES, Accumulator
from kscore.estimators.averages import Source
from kscore.estimators.blocks import BLOCKS, FIRST_LENGTH
from kscore.estimators.estimate import Estimate
from kscore.estimators.lags import LAGS
from kscore.estimators.moments import Moments
from kscore.estimators.observer import WINDING
from kscore.measurement.transient import default_transient
from kscore.simulation.integrator import MOST_STEPS, Integrator
from kscore.simulation.steppers.base import stored_array

# Fewer samples than this cannot tell a cluster from a chance alignment.
SHORTEST_SURVEY = 400
# In samples. Reviews come each time the record has doubled, which is when its blocks merge.
FIRST_REVIEW = 2 * BLOCKS * FIRST_LENGTH
MOST_RESTARTS = 4


class Measurement:
    """Feeds an Accumulator from an Integrator, in three stages: a wait, a survey and the statistics.

    A review that overturns the survey moves `measure_from`, and with it the transient, up to its own step.
    """

    def __init__(self, integrator: Integrator, transient: float | None = None) -> None:
        wait = default_transient(integrator) if transient is None else non_negative("transient", transient)
        self.integrator = integrator
        stride = integrator.stride
        # Both in steps since the simulation began, and on sampling times.
        self.measure_from = math.ceil((integrator.steps + wait / integrator.dt) / stride - 1e-6) * stride
        self._survey_from = self.measure_from - (self.measure_from - integrator.steps) // stride // 2 * stride
        integrator.is_measured = True
        self.restarts = 0
        self._overturned: Estimate | None = None
        drawn = integrator.oscillators
        source = Source(integrator.model, drawn.frequencies, drawn.sampling, integrator.options.start)
        # With an automatic step, every method measures up to about the same τ.
        lags = LAGS if isinstance(integrator.options.dt, float) else LAGS // integrator.coarseness
        sums = integrator.node_sums(), integrator.group_sums()
        self._sums = Accumulator(source, integrator.sample_interval, drawn.frame, lags, *sums)

    @property
    def transient(self) -> float:
        return self.measure_from * self.integrator.dt

    @property
    def has_estimate(self) -> bool:
        return self._sums.statistics.count >= FEWEST_SAMPLES

    def estimate(self, is_last: bool = False) -> Estimate:
        if self.has_estimate:
            return self._sums.estimate(self.transient, is_last)
        if self._overturned:  # a caller that has had an estimate keeps getting one
            return self._overturned
        raise InputError(
            f"Nothing is measured yet: the time is {self.integrator.time:g}, and measuring needs "
            f"{FEWEST_SAMPLES * self.integrator.sample_interval:g} time units after the transient "
            f"ends at {self.transient:g}. Run for longer."
        )

    def copy(self) -> Self:
        shared = {id(part): part for part in (self._overturned, self._sums.source)}
        return copy.deepcopy(self, shared | {id(self.integrator): self.integrator.copy()})

    def saved_state(self) -> Saved:
        """Its own and its integrator's."""
        settings, arrays = self.integrator.saved_state(self._sums.locked)
        settings |= {"survey_from": self._survey_from, "measure_from": self.measure_from}
        return settings | ({"restarts": self.restarts} if self.restarts else {}), arrays | self._sums.arrays()

    @classmethod
    def from_saved_state(cls, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> Self:
        integrator, locked = Integrator.from_saved_state(settings, arrays)
        restored: Self = cls(integrator, 0)
        restored._survey_from = whole("survey_from", settings["survey_from"], 0, MOST_STEPS)
        restored.measure_from = whole("measure_from", settings["measure_from"], 0, MOST_STEPS)
        restored.restarts = whole("restarts", settings.get("restarts", 0), 0, MOST_RESTARTS)
        sums = restored._sums
        sums.locked = locked
        for key, array in sums.arrays().items():
            array[...] = stored_array(arrays, key, array.shape)
            # The compiled loops index by these, and check nothing.
            if key.endswith((".count", ".widths")) and array.min() < (0 if key.endswith("count") else 1e-300):
                raise ValueError(f"{key} is out of range")
        if len({int(array[0]) for key, array in sums.statistics.arrays().items() if key.endswith(".count")}) > 1:
            raise ValueError("its counts of samples differ")
        return restored

    def advance_steps(self, remaining: int) -> None:
        end = self.integrator.steps + remaining
        while self.integrator.steps < end:
            self._advance_within_stage(min(end - self.integrator.steps, self.integrator.steps_per_call))

    def replay(self, earlier: Integrator) -> None:
        """Measure the stretch that somebody else has advanced the integrator by, from a copy made before it."""
        present = self.integrator
        self.integrator = earlier
        try:
            self.advance_steps(present.steps - earlier.steps)
        finally:
            self.integrator = present

    def pieces(self, steps: int, most: int | None = None) -> Iterator[int]:
        """Advance by `steps`, and by whatever a restart discards. Yields each piece's steps, for progress or a stop."""
        end = self.integrator.steps + steps - self.measure_from
        while (left := self.measure_from + end - self.integrator.steps) > 0:
            piece = min(left, most or self.integrator.steps_per_call)
            self.advance_steps(piece)
            yield piece

    def _advance_within_stage(self, steps: int) -> None:
        integrator = self.integrator
        now = self.integrator.steps
        if now < self._survey_from:
            integrator.integrate(min(steps, self._survey_from - now), record=False)
        elif now < self.measure_from:
            self._survey(integrator, min(steps, self.measure_from - now))
        else:
            if self._sums.locked is None:
                self._begin_statistics()
            elif now == self._next_review(now):
                self._review()
            steps = min(steps, self._next_review(now + 1) - now)
            self._sums.add(integrator.integrate(steps, self._sums.locked, nodes=self._sums.nodes))

    def _survey(self, integrator: Integrator, steps: int) -> None:
        if self._sums.survey.blocks.count == 0 and integrator.steps % integrator.stride == 0:
            self._sums.observer.begin(integrator.stepper.field())
        self._sums.add_to_survey(integrator.integrate(steps, nodes=self._sums.nodes))

    def _begin_statistics(self) -> None:
        integrator = self.integrator
        sums = self._sums
        if sums.survey.blocks.count < SHORTEST_SURVEY:
            # The transient was too short to survey, so a copy looks ahead along the same trajectory.
            scout = integrator.copy()
            steps = SHORTEST_SURVEY * integrator.stride
            scout.integrate(steps, record=False)
            sums.survey = Moments(WINDING)
            sums.nodes = integrator.node_sums()
            sums.groups = integrator.group_sums()
            self._survey(scout, steps)
        locked = sums.surveyed_locked()
        sums.begin(locked, integrator.stepper.field(), integrator.stepper.field(locked))

    def _next_review(self, step: int) -> int:
        """The first review from this step on. Each looks at a stretch no shorter than the survey that it may undo."""
        samples = FIRST_REVIEW
        stride = self.integrator.stride
        while samples < 2 * self._sums.survey.blocks.count or self.measure_from + samples * stride < step:
            samples *= 2
        return self.measure_from + samples * stride

    def _review(self) -> None:
        if self.restarts < MOST_RESTARTS and (later := self._sums.overturning_survey()):
            self._overturned = self.estimate()
            self.restarts += 1
            self.measure_from = self.integrator.steps
            self._sums.take_as_survey(later)
            self._begin_statistics()
