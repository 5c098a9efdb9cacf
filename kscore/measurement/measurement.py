"""The one measuring path: the page, `measure` and the sweeps all go through a Measurement."""

import copy
import math
from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from kscore.errors import InputError, non_negative, whole
from kscore.estimators.blocks import BLOCKS, FIRST_LENGTH
from kscore.estimators.cluster import NO_CLUSTER, find_locked, is_steady, overturns
from kscore.estimators.moments import Moments
from kscore.estimators.observer import TURN, WINDING, Observer, R
from kscore.estimators.statistics import Statistics
from kscore.measurement.estimate import Averages, Estimate
from kscore.measurement.transient import default_transient
from kscore.model import settled_age, time_scale
from kscore.simulation.integrator import MOST_STEPS, Integrator, stored_array

# Fewer samples than this cannot tell a cluster from a chance alignment.
SHORTEST_SURVEY = 400
FEWEST_SAMPLES = 4
# In samples. Reviews come each time the record has doubled, which is when its blocks merge.
FIRST_REVIEW = 2 * BLOCKS * FIRST_LENGTH
MOST_RESTARTS = 4
NOISY_MEMORY = 50.0  # time scales, after which a noisy cluster's steps in phase count as independent


class Measurement:
    """Three stages: a wait, a survey that finds the `locked` index range, and the statistics.

    A review that overturns the survey moves `measure_from`, and with it the transient, up to its own step.
    """

    def __init__(self, integrator: Integrator, transient: float | None = None) -> None:
        wait = default_transient(integrator) if transient is None else non_negative("transient", transient)
        self.integrator, stride = integrator, integrator.stride
        # Both in steps since the simulation began, and on sampling times.
        self.measure_from = math.ceil((integrator.steps + wait / integrator.dt) / stride - 1e-6) * stride
        self._survey_from = self.measure_from - (self.measure_from - integrator.steps) // stride // 2 * stride
        self.locked: tuple[int, int] | None = None
        self.restarts = 0
        self._overturned: Estimate | None = None
        self._observer = Observer(integrator.model.noise > 0)
        self._survey = Moments(WINDING)
        self._statistics = Statistics()

    @property
    def transient(self) -> float:
        return self.measure_from * self.integrator.dt

    @property
    def has_estimate(self) -> bool:
        return self._statistics.count >= FEWEST_SAMPLES

    def estimate(self) -> Estimate:
        integrator = self.integrator
        if not self.has_estimate:
            if self._overturned:  # a caller that has had an estimate keeps getting one
                return self._overturned
            raise InputError(
                f"Nothing is measured yet: the time is {integrator.time:g}, and measuring needs "
                f"{FEWEST_SAMPLES * integrator.sample_interval:g} time units after the transient "
                f"ends at {self.transient:g}. Run for longer."
            )
        first, stop = self.locked or NO_CLUSTER
        rogues = integrator.N - (stop - first)
        settles = settled_age(integrator.model, integrator.N)
        ageing = integrator.sampling == "equiprobable" and self.transient + integrator.sample_interval < settles
        noise = integrator.model.noise
        memory = max(NOISY_MEMORY * time_scale(integrator.model), 3 / noise) if noise else math.inf
        statistics, interval = copy.deepcopy(self._statistics), integrator.sample_interval
        averages = Averages(statistics, interval, integrator.frame, (first, stop), ageing, memory, noise > 0)
        return Estimate(integrator.model, integrator.N, integrator.sampling, self.transient, rogues, averages)

    def copy(self) -> Self:
        kept = {id(self.integrator): self.integrator.copy(), id(self._overturned): self._overturned}
        return copy.deepcopy(self, kept)

    def saved_state(self) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
        """Its own and its integrator's, as plain settings and arrays."""
        settings, arrays = self.integrator.saved_state()
        stages = {"survey_from": self._survey_from, "measure_from": self.measure_from, "locked": self.locked}
        stages |= {"restarts": self.restarts} if self.restarts else {}
        return settings | stages, arrays | self._estimator_arrays()

    @classmethod
    def from_saved_state(cls, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> Self:
        restored: Self = cls(Integrator.from_saved_state(settings, arrays), 0)
        restored._restore(settings, arrays)
        return restored

    def advance_steps(self, remaining: int) -> None:
        while remaining > 0:
            before = self.integrator.steps
            self._advance_within_stage(min(remaining, self.integrator.steps_per_call))
            remaining -= self.integrator.steps - before

    def pieces(self, steps: int, most: int | None = None) -> Iterator[int]:
        """Advance by `steps`, and by whatever a restart discards. Yields each piece's steps, for progress or a stop."""
        end = self.integrator.steps + steps - self.measure_from
        while (left := self.measure_from + end - self.integrator.steps) > 0:
            piece = min(left, most or self.integrator.steps_per_call)
            self.advance_steps(piece)
            yield piece

    def _advance_within_stage(self, steps: int) -> None:
        integrator = self.integrator
        now = integrator.steps
        if now < self._survey_from:
            integrator.integrate(min(steps, self._survey_from - now), record=False)
        elif now < self.measure_from:
            self._watch(integrator, min(steps, self.measure_from - now))
        else:
            if self.locked is None:
                self._begin_statistics()
            elif now == self._next_review(now):
                self._review()
            assert self.locked is not None
            samples = integrator.integrate(min(steps, self._next_review(now + 1) - now), self.locked)
            if len(samples):
                self._statistics.add(self._observer.signals(samples, self.locked != NO_CLUSTER))

    def _begin_statistics(self) -> None:
        self.locked = self._find_locked()
        turns_of_Z = self.locked == NO_CLUSTER or self._observer.noisy
        self._observer.begin(self.integrator.field(None if turns_of_Z else self.locked))

    def _next_review(self, step: int) -> int:
        """The first review from this step on. Each looks at a stretch no shorter than the survey that it may undo."""
        samples = FIRST_REVIEW
        while samples < 2 * self._survey.blocks.count or self.measure_from + samples * self.integrator.stride < step:
            samples *= 2
        return self.measure_from + samples * self.integrator.stride

    def _review(self) -> None:
        """Start the statistics again if their later half overturns the verdict on the cluster."""
        survey, later = self._survey, self._statistics.moments.later_half()
        r = (
            survey.blocks.value(survey.mean)[R],
            later.blocks.value(later.mean)[R],
            later.blocks.value(later.variance)[R],
        )
        # Under noise a cluster may hold nobody for good.
        loose = self.integrator.model.noise > 0 and is_steady(r[0], survey.blocks.value(survey.variance)[R])
        if self.restarts < MOST_RESTARTS and overturns(self.locked != NO_CLUSTER or loose, *r, self.integrator.N):
            self._overturned = self.estimate()
            self.restarts += 1
            self.measure_from, self._survey, self._statistics = self.integrator.steps, later, Statistics()
            self._begin_statistics()

    def _watch(self, integrator: Integrator, steps: int) -> None:
        if self._survey.blocks.count == 0 and integrator.steps % integrator.stride == 0:
            self._observer.begin(integrator.field())
        samples = integrator.integrate(steps)
        if len(samples):
            self._survey.add(np.ascontiguousarray(self._observer.signals(samples, False)[:, :WINDING]))

    def _find_locked(self) -> tuple[int, int]:
        integrator = self.integrator
        if self._survey.blocks.count < SHORTEST_SURVEY:
            # The transient was too short to survey, so a copy looks ahead along the same trajectory.
            scout, steps = integrator.copy(), SHORTEST_SURVEY * integrator.stride
            scout.integrate(steps, record=False)
            self._survey = Moments(WINDING)
            self._watch(scout, steps)
        survey = self._survey
        means, variances = survey.blocks.value(survey.mean), survey.blocks.value(survey.variance)
        Omega = integrator.frame + means[TURN] / integrator.sample_interval
        return find_locked(integrator.sorted_frequencies, integrator.model.K, means[R], variances[R], Omega)

    def _estimator_arrays(self) -> dict[str, np.ndarray]:
        parts: dict[str, Any] = {"observer": self._observer, "survey": self._survey, "statistics": self._statistics}
        return {f"{name}.{key}": array for name, part in parts.items() for key, array in part.arrays().items()}

    def _restore(self, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> None:
        self._survey_from = whole("survey_from", settings["survey_from"], 0, MOST_STEPS)
        self.measure_from = whole("measure_from", settings["measure_from"], 0, MOST_STEPS)
        self.restarts = whole("restarts", settings.get("restarts", 0), 0, MOST_RESTARTS)
        if settings["locked"] is not None:
            first, stop = (whole("locked", index, 0, self.integrator.N) for index in settings["locked"])
            self.locked = first, whole("locked", stop, first, self.integrator.N)
        for key, array in self._estimator_arrays().items():
            array[...] = stored_array(arrays, key, array.shape)
            # The compiled loops index by these, and check nothing.
            if key.endswith((".count", ".widths")) and array.min() < (0 if key.endswith("count") else 1e-300):
                raise ValueError(f"{key} is out of range")
        if len({int(array[0]) for key, array in self._statistics.arrays().items() if key.endswith(".count")}) > 1:
            raise ValueError("its counts of samples differ")
