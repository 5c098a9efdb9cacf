"""The correlations of all pairs of rogues, by a closure. docs/formulas.md has the equations.

Each rogue has a mode at its beat frequency ξ, and the conjugate of that at −ξ. Arrays hold the first kind and then the
second along their last axis. A pair of rows stands for a quantity and its conjugate.
"""

from typing import NamedTuple

import numpy as np

from kscore.support import Complexes, Floats, compiled
from kscore.theory.all_to_all.feedback import Feedback

ROUNDS = 120
AVERAGED_ROUNDS = 40
# The modes first dephase at this rate, which is lowered in each round. Starting at the true one finds false roots.
FIRST_DEPHASING = 0.3
COOLING = 0.85
STEP = 0.25


class Modes(NamedTuple):
    """A mode adds `sources` to (δZ, conj δZ), and feels the field (k δZ, conj k δZ) through its `senses`."""

    nu: Floats
    sources: Floats
    senses: Floats


class Correlations(NamedTuple):
    """Of three pairs with each mode: the field, the others' motion that the mode drives, and all the rogues' sources.

    Each has a first axis for the rounds that are averaged.
    """

    field: Complexes
    driven: Complexes
    sources: Complexes


def modes_of(xi: Floats, eta: Floats, masses: Floats) -> Modes:
    swing = np.maximum(1 - eta, 1e-9)
    sources = np.stack([swing * masses, np.zeros_like(eta)])
    senses = np.stack([np.ones_like(eta), -eta]) / swing
    return Modes(np.concatenate([xi, -xi]), with_conjugates(sources), with_conjugates(senses))


def with_conjugates(pairs: np.ndarray) -> np.ndarray:
    """From the values for the modes at ξ, those for all the modes."""
    return np.concatenate([pairs, pairs[..., ::-1, :].conj()], axis=-1)


def field_gains(loop: Feedback) -> Complexes:
    """The field that a unit source causes, of shape (row of the field, row of the source, ν)."""
    u, v = loop.channels()
    return np.stack([loop.k * u, loop.k_star * v])


def applied(matrices: np.ndarray, pairs: np.ndarray) -> Complexes:
    return matrices[:, 0] * pairs[0] + matrices[:, 1] * pairs[1]


def correlate(modes: Modes, gains: Complexes, dephasing: float) -> Correlations:
    """Each round solves every mode's own linear equation with the others held, and moves part of the way there."""
    n = modes.nu.size // 2
    sent = applied(gains, modes.sources)
    own_gains = gains[..., :n]
    field = sent[:, :n]
    rounds = []
    for count in range(ROUNDS):
        rate = max(dephasing, FIRST_DEPHASING * COOLING**count)
        response, returned_field, returned_sources = _sums(modes, sent, with_conjugates(field), rate)
        loop = np.stack([applied(own_gains, response[:, 0]), applied(own_gains, response[:, 1])], axis=1)
        solved = _without_loop(loop, sent[:, :n] + returned_field)
        field = field + STEP * (solved - field)
        if count >= ROUNDS - AVERAGED_ROUNDS:
            driven = applied(response, solved)
            rounds.append((field, driven, modes.sources[:, :n] + driven + returned_sources))
    return Correlations(*with_conjugates(np.array(rounds)).swapaxes(0, 1))


def _without_loop(loop: Complexes, pairs: Complexes) -> Complexes:
    """(1 − loop)⁻¹ applied to the pairs."""
    adjugate = np.array([[1 - loop[1, 1], loop[0, 1]], [loop[1, 0], 1 - loop[0, 0]]])
    return applied(adjugate, pairs) / (adjugate[0, 0] * adjugate[1, 1] - loop[0, 1] * loop[1, 0])


def _sums(modes: Modes, sent: Complexes, field: Complexes, dephasing: float) -> tuple[Complexes, Complexes, Complexes]:
    """For each mode at ξ: how the others respond to its field, and the field and sources of theirs that it follows."""
    n = modes.nu.size // 2
    poles = (modes.senses * field).sum(axis=0) + dephasing + 1j * modes.nu
    strengths = modes.sources.sum(axis=0)
    complex_rows = np.stack([poles, *field, *sent])
    table = np.concatenate([complex_rows.real, complex_rows.imag, modes.senses, [strengths]])
    own = np.ascontiguousarray(table[:, :n])
    same = _pair_sums(own, own, True)
    has_cluster = modes.senses[1, :n].any()  # without one, a mode does not feel the conjugates
    other = _pair_sums(own, np.ascontiguousarray(table[:, n:]), False) if has_cluster else np.zeros_like(same)
    return np.stack([same[:2], other[:2]]), same[2:4] + other[2:4], np.stack([same[4], other[4]])


# The rows of the kernel's table. The first five are complex, with their imaginary parts IMAG rows further down.
POLE = 0
FIELD = 1
SENT = 3
IMAG = 5
SENSE = 10
STRENGTH = 12


@compiled(fastmath=True, error_model="numpy")
def _pair_sums(own: Floats, others: Floats, skip_itself: bool) -> Complexes:
    sums = np.empty((5, own.shape[1]), np.complex128)
    for m in range(own.shape[1]):
        pole = complex(own[POLE, m], own[IMAG + POLE, m])
        itself = m if skip_itself else -1
        first_response = second_response = first_field = second_field = sources = 0j
        for j in range(others.shape[1]):
            real = pole.real + others[POLE, j]
            imag = pole.imag - others[IMAG + POLE, j]
            size = 0.0 if j == itself else 1 / (real * real + imag * imag)
            inverse = complex(real * size, -imag * size)
            followed = inverse * complex(
                own[SENSE, m] * others[FIELD, j] + own[SENSE + 1, m] * others[FIELD + 1, j],
                -own[SENSE, m] * others[IMAG + FIELD, j] - own[SENSE + 1, m] * others[IMAG + FIELD + 1, j],
            )
            first_response += others[STRENGTH, j] * others[SENSE, j] * inverse
            second_response += others[STRENGTH, j] * others[SENSE + 1, j] * inverse
            first_field += complex(others[SENT, j], others[IMAG + SENT, j]) * followed
            second_field += complex(others[SENT + 1, j], others[IMAG + SENT + 1, j]) * followed
            sources += others[STRENGTH, j] * followed
        sums[:, m] = first_response, second_response, first_field, second_field, sources
    return sums
