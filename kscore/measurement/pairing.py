"""A measurement that also looks at the phases themselves, for the locking of pairs."""

from collections.abc import Iterator
from dataclasses import replace

from kscore.estimators.estimate import Estimate
from kscore.estimators.pairs import PairSums
from kscore.measurement.measurement import Measurement
from kscore.support import core_of

MOST_LOOKS = 10_000  # a pair that drifts then comes out below about 0.01


class Pairing:
    def __init__(self, measurement: Measurement) -> None:
        self._measurement = measurement
        self._sums = PairSums(measurement.integrator.N)

    def pieces(self, steps: int) -> Iterator[int]:
        """As those of a Measurement, whose results it leaves as they are."""
        run = self._measurement
        integrator = run.integrator
        measured = max(integrator.steps + steps - run.measure_from, 1)
        between_looks = max(-(-measured // MOST_LOOKS), integrator.stride)
        restarts = run.restarts
        for piece in run.pieces(steps, between_looks):
            if run.restarts > restarts:
                restarts = run.restarts
                self._sums = PairSums(integrator.N)
            if integrator.steps > run.measure_from:
                self._sums.add(integrator.stepper.turns())
            yield piece

    def estimate(self, is_last: bool) -> Estimate:
        estimate = self._measurement.estimate(is_last)
        return replace(estimate, __core__=replace(core_of(estimate), pairs=self._sums.locking()))
