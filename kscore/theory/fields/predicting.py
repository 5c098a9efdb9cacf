"""From the spectra about a state to a Prediction."""

import cmath
import math
from functools import partial

import numpy as np

from kscore.errors import TheoryError
from kscore.model import Model, frequency_scale
from kscore.support import Floats
from kscore.theory.all_to_all.theory import SMALL_CLUSTER
from kscore.theory.fields import offers
from kscore.theory.fields.spectra import OF_ALL, Variant, cluster_field, solve
from kscore.theory.fields.system import Solution, System, system_of
from kscore.theory.noisy.theory import NOBODY_LOCKED
from kscore.theory.numerics.synthesis import COVARIANCE, VARIANCE
from kscore.theory.onset import folded
from kscore.theory.prediction import RAYLEIGH_VARIANCE, Details, Prediction
from kscore.theory.state import State

CANCELLED = 1e-6  # r


def predicted(model: Model, name: str, state: State, solution: Solution, variant: Variant, N: int) -> Prediction:
    """N is 0 for infinitely many."""
    system = system_of(model)
    _check(system, solution, state)
    curves = solve(system, solution, variant)
    if not curves.table.converged:
        raise TheoryError("The spectrum has a peak too narrow to resolve, so V has not converged.")
    integrals = curves.table.integrals().real
    power, along = (float(integrals[rows].sum()) for rows in (COVARIANCE, VARIANCE))
    Z = complex(np.dot(system.shares, solution.Z))
    details = Details(curves, offers.NO_DIFFUSION, unit=frequency_scale(model), mean_angle=cmath.phase(Z))
    if model.populations:
        each = integrals[OF_ALL:].reshape(-1, 2).sum(axis=1)
        details = details._replace(populations=_of_populations(system, solution, each, N))
    if system.is_forced:
        V = folded(state.r, along, power, N)[1] if N else along
        return Prediction(model, name, state, V, details._replace(mean_r=partial(_mean_r, state.r, along, power)))
    if state.Omega is None:
        return Prediction(model, name, state, RAYLEIGH_VARIANCE * power, details)
    Z_c = cluster_field(system, solution)
    details = details._replace(no_zeta="" if Z_c else NOBODY_LOCKED, mean_angle=cmath.phase(Z * Z_c.conjugate()))
    return Prediction(model, name, state, along, details)


def _check(system: System, solution: Solution, state: State) -> None:
    each = zip(system.groups, np.abs(system.fields_of(solution)).tolist(), strict=True)
    if any(group.has_lines and not group.cluster_field(p, solution.Omega) for group, p in each):
        raise TheoryError(offers.BY_THE_START)
    if system.turns_freely(solution) and state.r < CANCELLED:
        raise TheoryError("The populations' clusters cancel each other, and no theory covers the r of all together.")


def _mean_r(r: float, along: float, power: float, N: int) -> float:
    return min(folded(r, along, power, N)[0], 1.0)


def _of_populations(system: System, solution: Solution, along: Floats, N: int) -> dict[str, Floats]:
    r = np.abs(solution.Z).clip(max=1)
    sizes = np.multiply(system.shares, N or math.inf)
    is_clear = r >= np.sqrt(SMALL_CLUSTER / sizes)
    return {"r": r, "V": np.where(r == 0, 2 * RAYLEIGH_VARIANCE * along, np.where(is_clear, along, math.nan))}
