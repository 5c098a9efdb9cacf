"""The spectra of ζ and of each population's r, as the rows of `SmoothCurves` and two more for each population.

A quantity is a row of gains, one for each channel of noise: each population's δZ, and then their conjugates.
"""

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.feedback import mirrored, starred
from kscore.theory.curves import SmoothCurves
from kscore.theory.fields.groups import LOCKED, ROGUES, A, B, S, T
from kscore.theory.fields.system import Feedback, Solution, System
from kscore.theory.noiseless.ages import delivered
from kscore.theory.numerics.quadrature import approximate

OF_ALL = 6  # rows, before those of the populations
MIRROR = "mirror"
TOLERANCE = 1e-4
AGED_TOLERANCE = 5e-4  # the sawtooth makes it rough in ν
MOST_PANELS = 500


class Variant(NamedTuple):
    """`name` is a theory's, or MIRROR for a settled run of one population whose oscillators move as mirror images."""

    name: str
    powers: tuple[tuple[float, float], ...]  # the part of each population's noise that this N has, in ζ and in r
    ages_per_N: tuple[float, float] | None = None


@lru_cache(maxsize=128)
def solve(system: System, solution: Solution, variant: Variant) -> SmoothCurves:
    rows = partial(_rows, system, solution, variant)
    tolerance = AGED_TOLERANCE if variant.ages_per_N else TOLERANCE
    return SmoothCurves(rows, approximate(rows, system.edges(solution), tolerance, MOST_PANELS, enough=0.03))


def cluster_field(system: System, solution: Solution) -> complex:
    """Z_c of all together."""
    H = system.fields_of(solution)
    own = [group.cluster_field(p, solution.Omega) for group, p in zip(system.groups, np.abs(H).tolist(), strict=True)]
    return complex(np.sum(np.multiply(system.shares, own) * np.exp(1j * np.angle(H))))


def _rows(system: System, solution: Solution, variant: Variant, nu: Floats) -> Complexes:
    feedback = Feedback(system, solution, nu)
    count = len(system.groups)
    shares = np.array(system.shares)
    each = zip(system.groups, feedback.strengths.tolist(), strict=True)
    beats = np.array([group.beats(p, solution.Omega, feedback.nu) for group, p in each])
    if variant.name == MIRROR:
        return _mirror_rows(feedback, beats, variant)
    direct = np.broadcast_to(np.eye(2 * count, dtype=complex)[..., None], (2 * count, 2 * count, feedback.nu.size))
    U = direct if variant.name == "bare" else feedback.loop.inverse()
    # Half of δH, and of its conjugate.
    felt = np.einsum("abv,bcv->acv", feedback.M, U[:count]), np.einsum("abv,bcv->acv", starred(feedback.M), U[count:])
    gains = np.pi * beats[:, 2:3] * (felt[0] + beats[:, 3:] * felt[1])
    noise = feedback.terms[:, :, S:].copy()
    noise[:, ROGUES, 0] += _delivered(beats, gains, shares, variant)
    noise, radial_noise = noise * (np.transpose(variant.powers) / shares)[..., None, None, None]

    weights = shares * feedback.turns
    Z = complex(shares @ np.array(solution.Z))
    total, conjugate = _summed(weights, U[:count], U[count:])
    zeta = np.array([[total, total], [conjugate, conjugate]])  # by the kind of noise, of the locked and of the rogues
    Z_c = cluster_field(system, solution) if system.turns_freely(solution) else 0j
    if Z_c and variant.name != "bare":  # ζ is seen from Z_c, whose turning is taken out
        own = _summed(weights, direct[:count], direct[count:])
        answer = _summed(weights, *_cluster_answer(feedback, *felt))
        for kind, (moved, moved_conjugate) in (LOCKED, np.add(answer, own)), (ROGUES, answer):
            turn = (moved / Z_c - moved_conjugate / Z_c.conjugate()) / 2
            zeta[:, kind] += -Z * turn, Z.conjugate() * turn
    frame = Z_c.conjugate() / Z_c if Z_c else system.is_forced
    rows = [
        _cross(noise, zeta[0], zeta[0]),
        frame * _cross(noise, zeta[0], zeta[1]),
        _along(radial_noise, total, conjugate, Z),
    ]
    for a, own_Z in enumerate(solution.Z / feedback.turns):
        rows.append(shares[a] * _along(radial_noise, U[a], U[count + a], own_Z))
    return np.reshape(rows, (-1, nu.size))


def _delivered(beats: Floats, gains: Complexes, shares: Floats, variant: Variant) -> Floats:
    """The spectrum of each population's rogues."""
    if variant.name in ("bare", "response"):
        return beats[:, 0] + beats[:, 1]
    return delivered(beats, gains, shares, variant.ages_per_N)


def _mirror_rows(feedback: Feedback, beats: Floats, variant: Variant) -> Complexes:
    """ζ is then real, so all of it goes into r."""
    closed = feedback.loop.m[0] + feedback.loop.q[0]
    gain = np.pi * beats[:, 2] * (1 + beats[:, 3]) * feedback.M[0] / closed
    power = variant.powers[0][0] * _delivered(beats, np.array([[gain[0], 0 * gain[0]]]), np.ones(1), variant)
    return np.tile((power / np.abs(closed) ** 2).reshape(2, -1), (4, 1)).astype(complex)


def _summed(weights: Complexes, rows: Complexes, conjugates: Complexes) -> tuple[Complexes, Complexes]:
    """Over the populations, each turned back from its own frame."""
    return np.tensordot(weights, rows, 1), np.tensordot(weights.conj(), conjugates, 1)


def _cluster_answer(feedback: Feedback, felt: Complexes, conjugate: Complexes) -> tuple[Complexes, Complexes]:
    """What the field does to each population's Z_c, and to the conjugate of that."""
    direct, crossed = (feedback.terms[:, LOCKED, term, None] for term in (A, B))
    return direct * felt - crossed * conjugate, starred(direct) * conjugate - starred(crossed) * felt


def _along(noise: Complexes, row: Complexes, conjugate: Complexes, Z: complex) -> Complexes:
    """The spectrum of |Z|. Without a cluster, it is half that of Z."""
    direction = np.exp(1j * np.angle(Z))
    radial = np.array([(row / direction + conjugate * direction) / 2] * 2)
    return _cross(noise, radial, radial)


def _cross(noise: Complexes, left: Complexes, right: Complexes) -> Complexes:
    """`noise` has the shape (population, kind, S or T, ν), and the rows (kind, channel, ν)."""
    plain, pseudo = (noise[:, :, term - S].swapaxes(0, 1) for term in (S, T))
    first, second = np.split(left, 2, axis=1)
    other_first, other_second = np.split(right.conj(), 2, axis=1)
    ahead = first * (plain * other_first + pseudo * other_second)
    return (ahead + second * (pseudo.conj() * other_first + mirrored(plain) * other_second)).sum(axis=(0, 1))
