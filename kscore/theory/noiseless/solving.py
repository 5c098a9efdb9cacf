"""A state's spectra as tables, at unit width, remembered so that every shift and unit shares them."""

import math
from functools import lru_cache, partial

import numpy as np

from kscore.errors import TheoryError
from kscore.model import FAINTEST_NOISE
from kscore.support import Floats
from kscore.theory.all_to_all.branches import SMALLEST_COSINE
from kscore.theory.all_to_all.ensemble import UnitState
from kscore.theory.all_to_all.rogues import finite_power
from kscore.theory.curves import SmoothCurves
from kscore.theory.noiseless.population import NoiselessPopulation
from kscore.theory.noiseless.spectra import Loop, bare_spectra
from kscore.theory.numerics.quadrature import approximate

TOLERANCES = {"bare": 1e-7, "response": 1e-5, "settled": 2e-5, "mirror": 2e-5}
NO_DIFFUSION = f"Phase diffusion is predicted only with noise, from {FAINTEST_NOISE} widths up."


@lru_cache(maxsize=512)
def solve(unit: UnitState, variant: str, ages_per_N: tuple[float, float] | None) -> SmoothCurves:
    population = NoiselessPopulation(unit.g, *unit.field)
    function = partial(_with_feedback, unit, variant, ages_per_N)
    if variant == "bare":
        function = partial(bare_spectra, population)
    if ages_per_N:  # the sawtooth makes it rough in ν
        table = approximate(function, population.spectral_edges, 2e-4, most_panels=300, enough=0.05)
    else:
        table = approximate(function, population.spectral_edges, TOLERANCES[variant])
    lost = table.converged and table.integrals()[:2].real.sum() < 0.99
    if variant == "settled" and math.cos(unit.lam) < SMALLEST_COSINE and lost:
        raise TheoryError("At λ = ±π/2 an undamped collective wave carries the fluctuations, outside this theory.")
    return SmoothCurves(function, table)


@lru_cache(maxsize=512)
def cluster_field(unit: UnitState) -> complex:
    return NoiselessPopulation(unit.g, *unit.field).cluster_field


def at_size(curves: SmoothCurves, unit: UnitState, N: int) -> SmoothCurves:
    """Scaled by the share of the rogues' power that N equiprobable frequencies hold."""
    if not (infinite := solve(unit, "bare", None).table.integrals()[:2].sum()):
        return curves
    return curves.scaled(finite_power(unit.g, *unit.field, N) / infinite)


def _with_feedback(unit: UnitState, variant: str, ages_per_N: tuple[float, float] | None, nu: Floats) -> np.ndarray:
    loop = _loop(unit, variant == "mirror")
    if variant == "response":
        return loop.response(nu)
    return loop.aged(ages_per_N, nu) if ages_per_N else loop.settled(nu)


@lru_cache(maxsize=96)  # about half a megabyte each
def _loop(unit: UnitState, mirror: bool) -> Loop:
    return Loop(NoiselessPopulation(unit.g, *unit.field), unit.K, unit.lam, mirror)
