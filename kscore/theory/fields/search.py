"""The stationary states other than incoherence: a coarse grid of guesses, and Newton's method from those."""

from collections.abc import Iterator

import numpy as np
import scipy  # loads each part on first use

from kscore.support import Complexes, Floats
from kscore.theory.fields.system import Solution, System
from kscore.theory.numerics.quadrature import ORDER

SIZES = np.array([0.01, 0.05, 0.12, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0])  # of the largest |Z|
ANGLES = np.linspace(-np.pi, np.pi, 20, endpoint=False)  # against a drive
ROUGH_ORDER = 3
MOST_GUESSES = 60  # for each pattern of the populations
PARTLY = 0.65  # the others' r in a pattern in which one population leads
MOST_ITERATIONS = 40
NUDGE = 1e-6
SOLVED = 1e-10
VANISHED = 1e-3


def solutions(system: System) -> list[Solution]:
    guesses = [_guesses(system, pattern) for pattern in _patterns(system)]
    Z, Omega = (np.concatenate(part) for part in zip(*guesses, strict=True))
    found: list[Solution] = []
    for solution in _refined(system, Z, Omega):
        if not any(_is_same(system, solution, other) for other in found):
            found.append(solution)
    return found


def _patterns(system: System) -> list[Complexes]:
    """How the populations' Z may stand to each other: as an eigenvector of the coupling, or with one in the lead."""
    count = len(system.groups)
    if count == 1:
        return [np.ones(1, complex)]
    vectors = [vector / vector[np.abs(vector).argmax()] for vector in np.linalg.eig(system.matrix)[1].T]
    led = [np.where(lead, 1, others).astype(complex) for lead in np.eye(count) for others in (0, PARTLY)]
    return [np.ones(count, complex), *vectors, *led]


def _guesses(system: System, pattern: Complexes) -> tuple[Complexes, Floats]:
    """The places on a grid that are nearer to a state than their neighbours."""
    if system.drive_frequency is None:
        rates = _cluster_frequencies(system)
        sizes = SIZES[:, None] * np.ones(rates.size)
    else:
        rates = np.full(ANGLES.size, system.drive_frequency)
        sizes = SIZES[:, None] * np.exp(1j * ANGLES)
    Z = sizes[..., None] * pattern
    Omega = np.broadcast_to(rates, sizes.shape)
    H = system.fields(Z, Omega)
    answer = _pulls(system, np.abs(H), Omega, ROUGH_ORDER) * H
    misses = np.linalg.norm(answer - Z, axis=-1) / _measure(system, Z)
    lowest = np.flatnonzero(misses <= scipy.ndimage.minimum_filter(misses, 3, mode="nearest"))
    best = lowest[np.argsort(misses.ravel()[lowest])][:MOST_GUESSES]
    return Z.reshape(-1, pattern.size)[best], Omega.ravel()[best]


def _cluster_frequencies(system: System) -> Floats:
    own = np.concatenate([group.frequencies() for group in system.groups])
    reach = system.pull + 1
    spacing = min(reach / 12, 0.4 / (system.delay or 1e-300))
    low, high = np.quantile(own, [0.04, 0.96])
    count = min(int((high - low + 2 * reach) / spacing), 400)
    return np.union1d(own, np.linspace(low - reach, high + reach, count))


def _pulls(system: System, p: Floats, Omega: Floats, order: int) -> Complexes:
    return np.stack([group.pull(p[..., a], Omega, order) for a, group in enumerate(system.groups)], axis=-1)


def _measure(system: System, Z: Complexes) -> Floats:
    """Without a drive, misses count against the size of Z, or incoherence would attract every guess."""
    return np.ones(Z.shape[:-1]) if system.is_forced else np.linalg.norm(Z, axis=-1)


def _refined(system: System, Z: Complexes, Omega: Floats) -> Iterator[Solution]:
    for _ in range(MOST_ITERATIONS):
        if not Omega.size:
            return
        misses, slopes = _linearised(system, Z, Omega)
        is_solved = np.abs(misses).max(axis=1) < SOLVED
        yield from (
            Solution(tuple(z.tolist()), float(rate)) for z, rate in zip(Z[is_solved], Omega[is_solved], strict=True)
        )
        # The shortest step, since turning all phases together changes nothing.
        steps = -(np.linalg.pinv(slopes, 1e-9) @ misses[..., None])[..., 0]
        moves = steps[:, :-1].copy().view(complex)
        allowed = 0.4 * _measure(system, Z), min(0.2 * (system.pull + 1), 0.5 / (system.delay or 1e-300))
        excess = np.maximum(np.linalg.norm(moves, axis=1) / allowed[0], np.abs(steps[:, -1]) / allowed[1]).clip(min=1)
        Z = Z + moves / excess[:, None]
        Omega = Omega + steps[:, -1] / excess
        goes_on = ~is_solved & (_measure(system, Z) > VANISHED) & (np.abs(Z).max(axis=1) < 1.5)
        Z = Z[goes_on]
        Omega = Omega[goes_on]


def _linearised(system: System, Z: Complexes, Omega: Floats) -> tuple[Floats, Floats]:
    """The misses as real numbers, and their slopes along the parts of Z and along Ω. Three integrals give them all."""
    count = Z.shape[1]
    p = np.abs(system.fields(Z, Omega))
    nudged = np.array([p, p + NUDGE, p]), np.array([Omega, Omega, Omega + NUDGE])
    J, stronger, faster = _pulls(system, *nudged, ORDER)

    def misses_at(moved: Complexes, sped: float) -> Floats:
        H = system.fields(moved, Omega + sped)
        pulls = J + ((stronger - J) * (np.abs(H) - p) + (faster - J) * sped) / NUDGE
        return np.ascontiguousarray((pulls * H - moved) / _measure(system, moved)[:, None]).view(float)

    misses = misses_at(Z, 0)
    step = 1e-2 * NUDGE
    moved = [misses_at(Z + step * direction, 0) for direction in np.eye(2 * count).view(complex)]
    sped = misses if system.is_forced else misses_at(Z, step)
    slopes = (np.stack([*moved, sped], axis=-1) - misses[..., None]) / step
    return misses, slopes if system.is_forced else _without_turning(slopes, Z)


def _without_turning(slopes: Floats, Z: Complexes) -> Floats:
    """Turning Z turns the misses too, which a step must not mistake for progress."""
    turning = np.pad(np.ascontiguousarray(1j * Z).view(float), ((0, 0), (0, 1)))
    turning /= np.linalg.norm(turning, axis=1, keepdims=True)
    return slopes - (slopes @ turning[..., None]) * turning[:, None]


def _is_same(system: System, one: Solution, other: Solution) -> bool:
    first, second = np.array(one.Z), np.array(other.Z)
    turn = 1 if system.is_forced else np.exp(1j * np.angle(first @ second.conj()))
    return bool(abs(one.Omega - other.Omega) < 1e-5 and np.abs(first - turn * second).max() < 1e-5)
