"""A stretch of the order parameter as time series."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from kscore.errors import InputError
from kscore.estimators.accumulator import FEWEST_SAMPLES, Accumulator
from kscore.estimators.averages import OBSERVED, Source
from kscore.estimators.estimate import Estimate
from kscore.model import Model, model_rows
from kscore.support import Complexes, Floats, html_table


class Origin(NamedTuple):
    """What an estimate needs beside Z. `guide` has the angle of Z_c, and Z turns at about the rate `frame`."""

    source: Source
    guide: Complexes
    frame: float
    age: float = 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """Time series of the order parameter, from :meth:`Simulation.record`, a Prediction or an Observation.

    Attributes
    ----------
    model
        The model that was simulated or predicted. An observation has none, and here holds a stand-in without coupling.
    N
        The number of oscillators.
    t
        The sampling times, in the inverse unit of the frequencies.
    Z
        The complex order parameter at those times, in the laboratory frame.
    r
        Its length, ``r = |Z|``.
    zeta
        The fluctuation ``ζ = √N (Z_mod − ⟨Z_mod⟩)``, where ``Z_mod`` is Z in the frame of the locked oscillators, or
        in that of a drive. A recorded trace takes the mean over its own samples.
    phases
        The phases in radians, with one row for each time and one column for each oscillator, in the order of the
        frequencies. It is None unless they were asked for.
    rogues
        The number of oscillators that drift instead of locking. A recorded trace counts them from its later half.
    speeds
        With inertia, the angular speeds in the form of ``phases``, if those were asked for. Otherwise None.
    populations
        With populations, each one's complex order parameter, in a column of its own. Otherwise None.

    Examples
    --------
    >>> trace = ks.Simulation(ks.Model(K=4), N=50).record(10, every=0.5, phases=True)
    >>> trace
    Trace(20 samples from t = 0.5 to 10, N=50)
    >>> trace.r.shape, trace.phases.shape
    ((20,), (20, 50))
    """

    model: Model
    N: int
    t: Floats
    Z: Complexes
    r: Floats
    zeta: Complexes
    phases: Floats | None
    rogues: int
    speeds: Floats | None = field(default=None, kw_only=True)
    populations: Complexes | None = field(default=None, kw_only=True)
    __core__: Origin | None = field(default=None, kw_only=True)

    def estimate(self) -> Estimate:
        """Return the time averages over the whole trace, from the same estimators as those of :func:`measure`.

        Nothing is left out as a transient, so let a simulation settle before you record it.

        Returns
        -------
        Estimate
            Its errors are infinite if there are fewer than 160 samples, and its covariances reach over 511 samples.

        Raises
        ------
        InputError
            If the trace has fewer than four samples.

        Examples
        --------
        >>> simulation = ks.Simulation(ks.Model(K=4, lam=np.pi / 4), N=100, seed=0)
        >>> simulation.advance(500)
        >>> print(f"V = {simulation.record(1000).estimate().V:.2f}")
        V = 0.03
        """
        if self.t.size < FEWEST_SAMPLES:
            raise InputError(f"An estimate needs {FEWEST_SAMPLES} samples, and this trace has {self.t.size}.")
        unknown = Source(self.model, np.zeros(0), "random")
        source, guide, frame, age = self.__core__ or Origin(unknown, self.Z, self.model.distribution.center)
        samples = np.column_stack([self.Z, guide]) * np.exp(-1j * frame * self.t)[:, None]
        sums = Accumulator(source, float(self.t[-1] - self.t[0]) / (self.t.size - 1), frame)
        # The first sample is taken to have turned as far as the second.
        before = np.exp(1j * (2 * np.angle(samples[0]) - np.angle(samples[1])))
        sums.begin(np.arange(self.N) >= self.rogues, *before)
        sums.add(samples)
        return sums.estimate(age, is_last=True)

    def __repr__(self) -> str:
        return f"Trace({self.t.size} samples from t = {self.t[0]:g} to {self.t[-1]:g}, N={self.N})"

    def _repr_html_(self) -> str:
        times = f"{self.t.size:,}, from t = {self.t[0]:g} to {self.t[-1]:g}"
        rows = {"samples": times, "mean r": self.r.mean(), "rogues": f"{self.rogues:,} of {self.N:,}"}
        return html_table("Trace", rows | ({} if is_observed(self) else model_rows(self.model)))


def is_observed(result: object) -> bool:
    """Whether an estimate or a trace comes from a recording, so that its model says nothing about the coupling."""
    if isinstance(result, Trace):
        return result.__core__ is not None and result.__core__.source.sampling == OBSERVED
    return isinstance(result, Estimate) and result.sampling == OBSERVED
