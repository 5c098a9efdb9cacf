"""Lyapunov exponents, beside the sum that the theory of the fluctuations predicts for them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kscore.dynamics import AllToAll, Forced, Inertial, InPopulations, Noise, Phase, has_groups, refusal
from kscore.dynamics.fields.network.part import OnNetwork
from kscore.errors import InputError, naming_unknown_options, whole
from kscore.measurement.job import DEFAULT_DURATION, Job
from kscore.measurement.transient import PATIENCE, default_transient
from kscore.model import Model, time_scale
from kscore.simulation.options import FAST, Options
from kscore.simulation.tangents import Tangents
from kscore.studies.comparison import assess
from kscore.support import Floats, html_table, work_through
from kscore.theory.assessment import CAUTIONS, MILD_LIMITS
from kscore.theory.state import FieldState

COVERED = AllToAll, InPopulations, OnNetwork, Phase, Inertial, Noise, Forced
WITH_A_SUM_RULE = AllToAll, Phase, Noise, Forced
MOST_ENTRIES = 4_000_000  # N times the count
BLOCKS = 20


@dataclass(frozen=True, eq=False)
class LyapunovSpectrum:
    """The largest Lyapunov exponents of a run, from :func:`lyapunov`, in the unit of the frequencies.

    Attributes
    ----------
    exponents, errors
        Arrays, from the largest exponent down, with one standard error each. Without a drive, one exponent is 0.
    total, total_error
        The sum of the exponents, if all were asked for. Otherwise both are None.
    predicted_total
        The sum of all exponents, ``−K cos λ (N⟨r²⟩ − 1)``, with ⟨r²⟩ from the theory and a further term for a drive. It
        is None with populations, a network or inertia, and where the theory has no answer.
    cautions
        Those of that prediction.

    Examples
    --------
    >>> spectrum = ks.lyapunov(ks.Model(K=1), N=20, duration=2000)
    >>> print(spectrum.exponents[0] > 3 * spectrum.errors[0])
    True
    """

    exponents: Floats
    errors: Floats
    total: float | None
    total_error: float | None
    predicted_total: float | None
    cautions: tuple[str, ...]

    def _repr_html_(self) -> str:
        rows = {"largest": f"{self.exponents[0]:.4g} ± {self.errors[0]:.2g}", "exponents": self.exponents.size}
        return html_table("Lyapunov spectrum", rows | {"sum": self.total, "predicted sum": self.predicted_total})


class Growth:
    """The deviations' rates of growth, averaged over each of some equal blocks after the transient."""

    def __init__(self, job: Job, count: int, patience: float = PATIENCE) -> None:
        if lacking := refusal(job.model, COVERED):
            raise InputError(f"Lyapunov exponents are not covered for {lacking}.")
        self._job = job
        self._integrator = integrator = job.integrator()
        self._dimensions = integrator.N * (2 if job.model.inertia else 1)
        if integrator.N * whole("count", count, 1, self._dimensions) > MOST_ENTRIES:
            raise InputError(f"N times count is {integrator.N * count:,}, past the limit of {MOST_ENTRIES:,}.")
        self._tangents = Tangents(integrator, count)
        look = self._tangents.steps_per_look * self._tangents.dt
        transient = default_transient(integrator, patience / (1 + count)) if job.transient is None else job.transient
        duration = job.duration or DEFAULT_DURATION * time_scale(integrator.model)
        self._waiting = math.ceil(transient / look)
        self._looks_per_block = math.ceil(duration / look / BLOCKS)
        self._ages = self._waiting * look, self._waiting * look + duration
        self._blocks = np.zeros((BLOCKS, count))
        self.looks = self._waiting + BLOCKS * self._looks_per_block

    def pieces(self) -> Iterator[int]:
        for look in range(-self._waiting, self.looks - self._waiting):
            rates = self._tangents.look()
            if look >= 0:
                self._blocks[look // self._looks_per_block] += rates / self._looks_per_block
            yield 1

    def largest(self) -> tuple[float, float]:
        """With its error."""
        return _mean_and_error(self._blocks[:, 0])

    def spectrum(self) -> LyapunovSpectrum:
        exponents, errors = np.transpose(sorted(map(_mean_and_error, self._blocks.T), reverse=True))
        is_whole = exponents.size == self._dimensions
        total, error = _mean_and_error(self._blocks.sum(axis=1)) if is_whole else (None, None)
        return LyapunovSpectrum(exponents, errors, total, error, *self._predicted_total())

    def _predicted_total(self) -> tuple[float | None, tuple[str, ...]]:
        model = self._job.model
        options = self._job.options
        N = self._integrator.N
        if refusal(model, WITH_A_SUM_RULE) or not has_groups(model):
            return None, ()
        verdict = assess(model, N, options.sampling, self._ages, start=options.start, seed=options.seed)
        if not (best := verdict.prediction):
            return None, (verdict.reason,)
        total = -model.K * math.cos(model.lam) * (N * best.mean_r(N) ** 2 + best.V - 1)
        if model.forcing and isinstance(state := best.state, FieldState):
            total -= N * model.forcing.strength * state.r * math.cos(state.phase or 0)
        return total, tuple(CAUTIONS[limit] for limit in verdict.limits if limit not in MILD_LIMITS)


def _mean_and_error(blocks: Floats) -> tuple[float, float]:
    return float(blocks.mean()), float(blocks.std(ddof=1) / math.sqrt(blocks.size))


@naming_unknown_options()
def lyapunov(
    model: Model,
    N: int | None = None,
    count: int = 1,
    *,
    transient: float | None = None,
    duration: float | None = None,
    seed: int = 0,
    dt: float | str | None = FAST,
    sampling: str = "equiprobable",
    start: str = "random",
    progress: bool | None = None,
) -> LyapunovSpectrum:
    """Measure the largest Lyapunov exponents, which tell how quickly nearby runs separate.

    Parameters
    ----------
    model
        Any model without a delay, other than θ-neurons. With noise, the runs that are compared get the same kicks.
    N
        As for :func:`measure`.
    count
        How many exponents to find, up to N, or 2N with inertia. N times ``count`` may be 4,000,000 at most.
    transient, duration, progress
        As for :func:`measure`. Both times are rounded up.
    seed, dt, sampling, start
        As for :class:`Simulation`, but the default step is the fast one. It is at most the inertia.

    Returns
    -------
    LyapunovSpectrum
        The exponents with their standard errors, and the predicted sum of all.

    Raises
    ------
    InputError
        If the model is not covered, or an option is unknown, not valid or past the limit.

    Examples
    --------
    >>> spectrum = ks.lyapunov(ks.Model(K=2, distribution=ks.Identical()), N=2, count=2, duration=500)
    >>> spectrum.exponents.round(2) + 0
    array([ 0., -2.])
    """
    growth = Growth(Job(model, N, Options(seed, dt, sampling, start), transient, duration), count)
    work_through(growth.pieces(), growth.looks, "Lyapunov", progress)
    return growth.spectrum()
