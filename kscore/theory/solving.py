"""A state's spectra as tables, at unit width, remembered so that every shift and unit shares them."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from kscore.arrays import Floats
from kscore.distributions.interface import UnitDensity
from kscore.errors import TheoryError
from kscore.theory import spectra
from kscore.theory.branches import SMALLEST_COSINE
from kscore.theory.noisy_population import NoisyPopulation
from kscore.theory.noisy_spectra import NoisyLoop
from kscore.theory.population import Population
from kscore.theory.quadrature import Piecewise, approximate
from kscore.theory.stability import is_narrow
from kscore.theory.states import State
from kscore.theory.thresholds import crossings

# Relatively closer to a threshold than this, the response's peak is narrower than rounding allows.
AT_THRESHOLD = 1e-6
TOLERANCES = {"bare": 1e-7, "response": 1e-5, "settled": 2e-5, "mirror": 2e-5}
NOISY_TOLERANCE = 2e-4


@lru_cache(maxsize=512)
def solve(
    g: UnitDensity, K: float, lam: float, state: State, variant: str, ages_per_N: tuple[float, float] | None
) -> tuple[Callable[[Floats], np.ndarray], Piecewise]:
    if variant != "bare" and _at_threshold(g, K, lam, state):
        raise TheoryError("K is at the onset of synchrony, where the linear response diverges.")
    population = Population(g, K * state.r, state.Omega or 0.0)
    function: Callable[[Floats], np.ndarray]
    if g.noise:
        function = partial(_with_noise, g, K, lam, state, variant)
        edges = noisy_loop(g, K, lam, state).population.spectral_edges
        table = approximate(function, edges, NOISY_TOLERANCE, most_panels=300, enough=0.01)
    elif variant == "bare":
        function = partial(spectra.bare_spectra, population)
        table = approximate(function, population.spectral_edges, TOLERANCES[variant])
    else:
        function = partial(_with_feedback, g, K, lam, state, variant, ages_per_N)
        if ages_per_N:  # the sawtooth makes it rough in ν
            table = approximate(function, population.spectral_edges, 2e-4, most_panels=300, enough=0.05)
        else:
            table = approximate(function, population.spectral_edges, TOLERANCES[variant])
    if not table.converged:
        raise TheoryError("The spectrum has a peak too narrow to resolve, so V has not converged.")
    if variant == "settled" and math.cos(lam) < SMALLEST_COSINE and table.integrals()[:2].real.sum() < 0.99:
        raise TheoryError("At λ = ±π/2 an undamped collective wave carries the fluctuations, outside this theory.")
    return function, table


def _with_feedback(
    g: UnitDensity, K: float, lam: float, state: State, variant: str, ages_per_N: tuple[float, float] | None, nu: Floats
) -> np.ndarray:
    loop = _loop(g, K, lam, state, variant == "mirror")
    if variant == "response":
        return loop.response(nu)
    return loop.aged(ages_per_N, nu) if ages_per_N else loop.settled(nu)


@lru_cache(maxsize=96)  # about half a megabyte each
def _loop(g: UnitDensity, K: float, lam: float, state: State, mirror: bool) -> spectra.Loop:
    return spectra.Loop(Population(g, K * state.r, state.Omega or 0.0), K, lam, mirror)


def _with_noise(g: UnitDensity, K: float, lam: float, state: State, variant: str, nu: Floats) -> np.ndarray:
    loop = noisy_loop(g, K, lam, state)
    return loop.bare(nu) if variant == "bare" else loop.response(nu)


@lru_cache(maxsize=96)
def noisy_loop(g: UnitDensity, K: float, lam: float, state: State) -> NoisyLoop:
    return NoisyLoop(NoisyPopulation(g, K * state.r, state.Omega or 0.0), K, lam)


def _at_threshold(g: UnitDensity, K: float, lam: float, state: State) -> bool:
    if state.r:
        return is_narrow(g, K * state.r)
    return any(abs(K - threshold) < AT_THRESHOLD * threshold for threshold, _ in crossings(g, lam))
