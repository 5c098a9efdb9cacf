"""The stationary states that a draw can stay in."""

from functools import lru_cache

import numpy as np

from kscore.theory.all_to_all.ensemble import Population
from kscore.theory.all_to_all.feedback import Feedback, Instant
from kscore.theory.draw.field import NO_FIELD, ConstantField, settled_field
from kscore.theory.draw.lines import smooth_grid
from kscore.theory.draw.noisy_population import NoisyDrawPopulation, merged_by_noise
from kscore.theory.draw.population import GROUP_WIDTH, LEAST_BLUR, merged, population_in
from kscore.theory.draw.system import System

# A cluster has at least this N r². So that a handful of oscillators can form one, this r² is enough too.
SMALLEST_CLUSTER = 6
ENOUGH_R_SQUARED = 0.6
SLOWEST_SWING = 3 * LEAST_BLUR
SEED = 1.3  # the field of a chance alignment, over that of the smallest cluster
ANOTHER_CLUSTER = 0.1  # a difference in r


@lru_cache(maxsize=512)
def stable_fields(system: System) -> tuple[ConstantField, ...]:
    """In ascending order: the state that chance alignments lead to, and the one that full synchrony leads to."""
    K = system.K
    if not K:
        return (NO_FIELD,)
    incoherence = _blurred(system, NO_FIELD)
    largest = _settled(system, ConstantField(K, float(np.median(system.draw.omega)) - K * np.sin(system.lam)))
    smallest = _settled(system, ConstantField(SEED * _smallest_p(system), _most_amplified(incoherence, system)))
    if not (smallest.p or largest.p):
        return (NO_FIELD,)
    clusters = sorted(field for field in (smallest, largest) if field.p)
    if clusters[-1].p - clusters[0].p < ANOTHER_CLUSTER * K:
        clusters = clusters[-1:]
    stable = tuple(field for field in clusters if is_stable(_blurred(system, field), K, system.lam))
    return (NO_FIELD, *stable) if not smallest.p and is_stable(incoherence, K, system.lam) else stable


def _most_amplified(incoherence: Population, system: System) -> float:
    """The frequency at which the feedback is large and in phase."""
    loop = Feedback(incoherence, Instant(system.K, system.lam), smooth_grid(system.K + system.noise))
    return float(loop.nu[(loop.m.real + 2 * np.abs(loop.m.imag)).argmin()])


def is_stable(population: Population, K: float, lam: float) -> bool:
    """Whether no swinging of r grows. Each that does turns det once round 0.

    A cluster's phase and size relax slowly, and the blur may make either seem to grow. So the slowest frequencies are
    left out. Beyond them, those two turn det by up to half a round.
    """
    nu = smooth_grid(K) + (SLOWEST_SWING if population.p else 0)
    angles = np.unwrap(np.angle(Feedback(population, Instant(K, lam), nu).det[: nu.size]))
    return round((angles[0] - angles[-1] - np.pi / 2) / (2 * np.pi)) == 0


def _blurred(system: System, field: ConstantField) -> Population:
    if not (system.is_noisy and field.p):
        return population_in(field, system.draw.omega).blurred(max(LEAST_BLUR, system.noise) + system.own_pull)
    noise = max(system.noise, LEAST_BLUR)
    omega, counts = merged_by_noise(field, system.draw.omega, noise)
    return NoisyDrawPopulation(field, omega, counts / system.N, noise, system.own_pull)


def _smallest_p(system: System) -> float:
    return system.K * np.sqrt(min(SMALLEST_CLUSTER / system.N, ENOUGH_R_SQUARED))


def _settled(system: System, start: ConstantField) -> ConstantField:
    noise = system.noise if system.is_noisy else 0.0
    omega, counts = merged(system.draw.omega, max(GROUP_WIDTH, noise / 10), 0 if noise else 20_000)
    return settled_field(omega, counts / system.N, system.K, system.lam, noise, start, _smallest_p(system))
