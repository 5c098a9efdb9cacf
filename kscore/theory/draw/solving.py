"""The fluctuations of a draw about one of its states, by whichever of three methods suits it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from kscore.errors import TheoryError
from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.feedback import Feedback, Instant
from kscore.theory.curves import FLAT, TABULATED_LAGS, Curves, LineCurves, SmoothCurves
from kscore.theory.draw.closure import Correlations, correlate, field_gains, modes_of
from kscore.theory.draw.field import ConstantField, settled_field
from kscore.theory.draw.lines import Lines, fundamentals, harmonics, joined, line_covariances, rows_of
from kscore.theory.draw.noisy_population import NoisyDrawPopulation, merged_by_noise
from kscore.theory.draw.population import MOST_SINGLE, DrawPopulation, population_in
from kscore.theory.draw.regression import correction
from kscore.theory.draw.system import System
from kscore.theory.noisy.spectra import NoisyLoop
from kscore.theory.numerics.quadrature import approximate
from kscore.theory.numerics.synthesis import COVARIANCE, VARIANCE

# The least rate at which two rogues lose step, times N. Without it the closure would not settle.
DEPHASING_WITHOUT_CLUSTER = 0.02
DEPHASING_WITH_CLUSTER = 0.3
FINE_BLUR = 0.03
UNCOUPLED = 1e-9  # K
# With noise, a rogue that is this many times 1 + K + D from the cluster turns freely.
FAR = 8
TOLERANCE = 1e-3
MOST_PANELS = 3000
LARGEST_WANDER = 0.25


@dataclass(frozen=True)
class Solution:
    """`power` is R(0), and `variance` is N times the variance of r to first order, which only a cluster has."""

    power: float
    variance: float
    curves: Curves
    cluster_field: complex = 0
    diffusion: Callable[[], float] | None = None  # N·D_φ
    wander: float = 0.0  # how much the closure's result still scatters from round to round, as a share of it
    is_blurred: bool = False

    @property
    def has_settled(self) -> bool:
        return self.wander < LARGEST_WANDER and self.power >= 0


@lru_cache(maxsize=128)
def solve(system: System, field: ConstantField) -> Solution:
    rogues = np.count_nonzero(np.abs(system.draw.omega - field.Omega) >= field.p)
    if system.is_noisy and (field.p or rogues > MOST_SINGLE):
        return _by_linear_response(system, field)
    if not rogues:
        return Solution(0.0, 0.0, FLAT, complex(population_in(field, system.draw.omega).cluster_field))
    method = _by_closure if rogues <= MOST_SINGLE else _by_blurring
    return method(system, population_in(field, system.draw.omega))


def _by_closure(system: System, population: DrawPopulation) -> Solution:
    least = DEPHASING_WITH_CLUSTER * max(1, system.K / 4) if population.p else DEPHASING_WITHOUT_CLUSTER
    dephasing = max(system.noise, least / system.N)
    modes = modes_of(population.xi, population.eta, population.rogue_masses)
    loop = Feedback(population, Instant(system.K, system.lam), population.xi)
    rounds = correlate(modes, field_gains(loop), dephasing)
    rows = rows_of(loop)
    totals = [fundamentals(modes, rows, driven).powers[0].sum().real for driven in rounds.driven]
    found = Correlations(*(values.mean(axis=0) for values in rounds))
    overtones = harmonics(population.blurred(), system.K, system.lam, system.N, first=2)
    lines = joined(fundamentals(modes, rows, found.driven), overtones)
    lacking = partial(correction, population, system.K, system.lam, modes, found, dephasing, system.interval)
    compute = partial(_covariances, system, population, lines, dephasing, lacking if system.K > UNCOUPLED else None)
    curves = LineCurves(compute, system.interval)
    power, _, variance = system.N * lines.powers.sum(axis=1).real
    return Solution(power, variance, curves, population.cluster_field, wander=np.std(totals) / abs(np.mean(totals)))


def _by_blurring(system: System, population: DrawPopulation) -> Solution:
    lines = harmonics(population.blurred(FINE_BLUR), system.K, system.lam, system.N, first=1)
    curves = LineCurves(partial(_covariances, system, population, lines, system.noise, None), system.interval)
    power, _, variance = system.N * lines.powers.sum(axis=1).real
    return Solution(power, variance, curves, population.cluster_field, is_blurred=True)


def _covariances(
    system: System, population: DrawPopulation, lines: Lines, decay: float, lacking: Callable[[], Complexes] | None
) -> Complexes:
    covariances = system.N * (line_covariances(lines, system.interval, decay) + (lacking() if lacking else 0))
    Z_c = population.cluster_field
    return covariances * [[1], [Z_c.conjugate() / Z_c if Z_c else 0]]


def _by_linear_response(system: System, field: ConstantField) -> Solution:
    Delta = system.draw.omega - field.Omega
    is_far = np.abs(Delta) > FAR * (1 + system.K + system.noise)
    omega, counts = merged_by_noise(field, system.draw.omega[~is_far], system.noise)
    masses = counts / system.N
    if field.p:  # a cluster can rotate freely only in the field of exactly these oscillators
        field = settled_field(omega, masses, system.K, system.lam, system.noise, field, 0.5 * field.p)
    population = NoisyDrawPopulation(field, omega, masses, system.noise, system.own_pull)
    rows = partial(_response_rows, NoisyLoop(population, system.K, system.lam))
    table = approximate(rows, population.spectral_edges, TOLERANCE, MOST_PANELS, enough=0.05)
    if not table.converged:
        raise TheoryError("The spectrum has a peak too narrow to resolve, so V has not converged.")
    free = Lines(Delta[is_far], np.outer([1, 0, 0.5], np.full(is_far.sum(), 1 / system.N)) + 0j)
    power, variance = (table.integrals().real[part].sum() for part in (COVARIANCE, VARIANCE))
    curves = LineCurves(partial(_noisy_covariances, system, SmoothCurves(rows, table), free), system.interval)
    rotating_freely = NoisyLoop(NoisyDrawPopulation(field, omega, masses, system.noise), system.K, system.lam)
    diffusion = partial(rotating_freely.phase_diffusion, None) if field.p else None
    return Solution(power + is_far.mean(), variance + is_far.mean() / 2, curves, population.cluster_field, diffusion)


def _response_rows(loop: NoisyLoop, nu: Floats) -> np.ndarray:
    return loop.spectra(nu, None)[6:]


def _noisy_covariances(system: System, near: SmoothCurves, free: Lines) -> Complexes:
    lags = np.arange(TABULATED_LAGS, dtype=float) * system.interval
    smooth = np.stack([near.covariance(lags), near.pseudo_covariance(lags)])
    return smooth + line_covariances(free, system.interval, system.noise)
