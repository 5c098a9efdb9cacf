"""Where the theory of a draw is only rough. The bounds come from simulations, and `benchmarks.draws` tests them."""

import math

import numpy as np

from kscore.distributions.ties import has_ties
from kscore.support import Floats
from kscore.theory.draw.field import ConstantField
from kscore.theory.draw.lines import harmonics
from kscore.theory.draw.population import LEAST_BLUR, merged, population_in
from kscore.theory.draw.solving import Solution
from kscore.theory.draw.system import System
from kscore.theory.noiseless.theory import NEARLY_MIRROR
from kscore.theory.noisy.finite import own_variances
from kscore.theory.prediction import ROUGH_CURVES

FEWEST = 10  # oscillators
NEAR_ONSET = 0.06  # R(0)²/N
NEAR_ONSET_WITH_NOISE = 0.15
LARGEST_MIXING = 3.4  # the blurred R(0) less 1, times 1 + |sin λ|. Past it, evenly spaced neighbours turn chaotic
LARGEST_EVEN_POWER = 1.5  # R(0) of evenly spaced frequencies. More is a collective wave, whose size hardly varies
BLURRED_GAIN_WITH_CLUSTER = 2
BLURRED_GAIN_WITHOUT = 3
WANDER_WITH_CLUSTER = 0.01
WANDER_WITHOUT = 0.01
WANDER_OF_CURVES = 0.004
SMALL_CLUSTER = 15  # N r²
SMALL_FOR_CURVES = 60
LARGEST_SPREAD = 0.005  # var r / r²
SPREAD_OF_FEW = 0.0003
FEW_ROGUES = 8
FEW_FOR_CURVES = 20
MANY_ROGUES = 20
# How the constant field's V changes as the field moves by its own standard deviation, as a share of that V.
LARGEST_BEND = 0.08
LARGEST_SLOPE_WITH_LAG = 0.12
LARGEST_AMPLIFIED_SLOPE = 0.5
SLOPE_OF_FEW = 0.05
# How far the closure lies from the blurred theory, as a share of that.
LARGEST_GAP = 0.4
LARGEST_GAP_WITH_LAG = 0.16
WEAK_NOISE = 0.08
FASTEST_SHARE = 0.05  # of R(0), from rogues that turn by over a radian between two tabulated lags
YOUNG = 5  # N/width: about two echo times


def limits_of(system: System, field: ConstantField, solution: Solution, V: float) -> tuple[str, ...]:
    faint = {"faint noise": field.p > 0 and system.noise > 0 and not system.is_noisy}
    if not solution.power:  # every oscillator is locked, which is exact
        return _named(faint)
    is_tied = has_ties(system.draw.omega) and system.noise < system.draw.values.bandwidth / system.draw.width
    own = _with_cluster(system, field, solution, V) if field.p else _without_cluster(system, field, solution)
    holds = own | faint | {"few oscillators": system.N < FEWEST, "ties": is_tied and system.K > 0}
    return _named(holds | {ROUGH_CURVES: any(holds.values()) or _has_rough_curves(system, field, solution)})


def is_young(system: System, age: float) -> bool:
    """Whether evenly spaced frequencies have not yet settled."""
    return system.draw.is_evenly_spaced and _echoes(system) and age < YOUNG * system.N


def _without_cluster(system: System, field: ConstantField, solution: Solution) -> dict[str, bool]:
    is_even = system.draw.is_evenly_spaced and _echoes(system)
    blurred = _blurred(system, field)[0]
    largest = NEAR_ONSET if _echoes(system) else NEAR_ONSET_WITH_NOISE
    is_large = solution.power**2 > largest * system.N and system.K > 0
    lag = abs(math.sin(system.lam))
    is_mixing = is_even and ((blurred - 1) * (1 + lag) > LARGEST_MIXING or solution.power > LARGEST_EVEN_POWER)
    return {
        "near onset": is_large or solution.wander > WANDER_WITHOUT or is_mixing,
        "large lag": _echoes(system) and not is_even and abs(solution.power / blurred - 1) * lag > LARGEST_GAP_WITH_LAG,
        "many rogues": solution.is_blurred and (is_even or solution.power > BLURRED_GAIN_WITHOUT),
    }


def _with_cluster(system: System, field: ConstantField, solution: Solution, V: float) -> dict[str, bool]:
    size = system.N * (field.p / system.K) ** 2
    Delta, counts = merged(system.draw.omega - field.Omega, 1e-3)
    is_rogue = np.abs(Delta) >= field.p
    rogues = float(counts @ is_rogue)
    shake = system.K * math.sqrt(V / system.N)
    weaker, present, stronger = (counts * _variances(system, field.p + x, Delta) for x in (-shake, 0, shake))
    bare = present.sum()
    gain = solution.variance * system.N / bare
    slope = abs(weaker.sum() - stronger.sum()) / (2 * bare)
    holds = {
        "small cluster": size < min(SMALL_CLUSTER, 0.8 * system.N) or solution.variance > LARGEST_SPREAD * size,
        "at the edge": abs(weaker.sum() + stronger.sum() - 2 * bare) > LARGEST_BEND * bare,
        "strong feedback": gain * slope > LARGEST_AMPLIFIED_SLOPE,
    }
    if system.is_noisy:
        pairing = (present @ is_rogue) / bare * (gain - 1) * system.K / (system.N * system.noise)
        return holds | {"weak noise": pairing > WEAK_NOISE}
    gap = abs(V / _blurred(system, field)[1] - 1)
    lag = abs(math.sin(system.lam))
    return holds | {
        "strong feedback": holds["strong feedback"] or gap > LARGEST_GAP or solution.wander > WANDER_WITH_CLUSTER,
        "large lag": slope * lag > LARGEST_SLOPE_WITH_LAG
        or (rogues > MANY_ROGUES and gap * lag > LARGEST_GAP_WITH_LAG),
        "few rogues": 1 < rogues < FEW_ROGUES and (SPREAD_OF_FEW * size < V or slope > SLOPE_OF_FEW),
        "mirrored": abs(system.lam) < NEARLY_MIRROR and system.draw.is_symmetric,
        "many rogues": solution.is_blurred and (system.draw.is_evenly_spaced or gain > BLURRED_GAIN_WITH_CLUSTER),
    }


def _has_rough_curves(system: System, field: ConstantField, solution: Solution) -> bool:
    distances = np.abs(system.draw.omega - field.Omega)
    if np.mean(distances * system.interval > 1) > FASTEST_SHARE * solution.power or solution.wander > WANDER_OF_CURVES:
        return True
    if system.is_noisy or not field.p:
        return False
    size = system.N * (field.p / system.K) ** 2
    return size < SMALL_FOR_CURVES or int(np.count_nonzero(distances >= field.p)) < FEW_FOR_CURVES


def _echoes(system: System) -> bool:
    """Whether neighbours in frequency feel each other before the noise has parted them."""
    return system.N * system.noise < system.K


def _blurred(system: System, field: ConstantField) -> tuple[float, float]:
    """R(0) and the variance, with no single pair of rogues singled out."""
    population = population_in(field, system.draw.omega).blurred(max(LEAST_BLUR, system.noise))
    power, _, variance = harmonics(population, system.K, system.lam, system.N, first=1).powers.sum(axis=1).real
    return system.N * power, system.N * variance


def _variances(system: System, p: float, Delta: Floats) -> Floats:
    """Of each oscillator's part of r, in the constant field p."""
    p = max(p, 1e-9)
    if system.is_noisy:
        return own_variances(p, system.noise, system.lam, Delta)
    distance = np.maximum(np.abs(Delta), p)
    return (1 - (p / (distance + np.sqrt((distance - p) * (distance + p)))) ** 2) / 2


def _named(holds: dict[str, bool]) -> tuple[str, ...]:
    return tuple(limit for limit, applies in holds.items() if applies)
