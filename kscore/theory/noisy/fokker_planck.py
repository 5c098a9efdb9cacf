"""One noisy oscillator in a constant field p, by continued fractions. docs/formulas.md has the equations.

Both kernels run down the harmonics m for a block of oscillators at once. The block's state lies in one flat array at
fixed offsets, which is what lets the compiler vectorise the inner loops.
"""

import numpy as np
from numba import njit, uint64

from kscore.support import Complexes, Floats, compiled

BLOCK = 128
# Past this depth, the estimate that closes the fraction is as good as going on.
DEEPEST_PULL = 48
RATIO, RESOLVENT, A, B, BELOW, LEVEL, ABOVE, DETUNING, FREQUENCY = (2 * BLOCK * row for row in range(9))


@njit(inline="always")
def _get(state: Floats, row: int, i: int) -> complex:
    return complex(state[uint64(row) + i], state[uint64(row + BLOCK) + i])


@njit(inline="always")
def _put(state: Floats, row: int, i: int, value: complex) -> None:
    state[uint64(row) + i], state[uint64(row + BLOCK) + i] = value.real, value.imag


@njit(inline="always")
def _inverse(real: float, imag: float) -> complex:
    size = 1 / (real * real + imag * imag)
    return complex(real * size, -imag * size)


@njit(inline="always")
def _times(factor: float, z: complex) -> complex:
    return complex(factor * z.real, factor * z.imag)


@compiled(fastmath=True, error_model="numpy")
def summed_pulls(p: Floats, D: float, counts: np.ndarray, Delta: Floats, weights: Floats) -> Complexes:
    """Σ weight · a₁/p for each p, over the next `counts` detunings."""
    sums = np.zeros(p.size, np.complex128)
    state = np.zeros(2 * BLOCK)
    stop = 0
    for case in range(p.size):
        first = stop
        stop = stop + counts[case]
        field = p[case]
        depth = min(int(4 + 3.5 * np.sqrt(field / D)), DEEPEST_PULL)
        quarter = field * field / 4
        for start in range(first, stop, BLOCK):
            size = uint64(min(BLOCK, stop - start))
            detunings = Delta[start:stop]
            # The state is a_m / (a_{m−1} p/2), which at the bottom is close to the recurrence's fixed point.
            for i in range(size):
                damping = (depth + 0.5) * D
                real, imag = damping**2 - detunings[i] ** 2 + field * field, -2 * damping * detunings[i]
                large = np.sqrt((np.sqrt(real * real + imag * imag) + abs(real)) / 2)
                small = abs(imag) / (2 * large)
                root = (large, small) if real > 0 else (small, large)
                turning = detunings[i] + (root[1] if detunings[i] > 0 else -root[1])
                _put(state, RATIO, i, _inverse((damping + root[0]) / 2, -turning / 2))
            for m in range(depth, 0, -1):
                for i in range(size):
                    above = _get(state, RATIO, i)
                    _put(state, RATIO, i, _inverse(m * D + quarter * above.real, quarter * above.imag - detunings[i]))
            for i in range(size):
                sums[case] += _times(weights[uint64(start) + i] / 2, _get(state, RATIO, i))
    return sums


@compiled(fastmath=True, error_model="numpy")
def summed_responses(
    p: float,
    D: float,
    nu: Floats,
    Delta: Floats,
    weights: Floats,
    depths: np.ndarray,
    order: np.ndarray,
    bins: np.ndarray,
    sums: Complexes,
) -> None:
    """Add each panel's weighted A, B, c and t at its `nu` to its row `bins` of `sums`.

    `Delta` and `weights` have a row for each panel, and `order` lists the panels from the shallowest to the deepest.
    """
    nodes = Delta.shape[1]
    half = p / 2
    state = np.zeros(FREQUENCY + BLOCK)
    for start in range(0, order.size, BLOCK // nodes):
        panels = order[start : start + BLOCK // nodes]
        size = uint64(panels.size * nodes)
        for i in range(DETUNING):
            state[i] = 0
        for j in range(panels.size):
            for node in range(nodes):
                state[DETUNING + j * nodes + node] = Delta[panels[j], node]
                state[FREQUENCY + j * nodes + node] = nu[panels[j]]
        # Each sum over G_m is nested from the inside out, in units of a_{m−1}.
        for level in range(depths[panels[-1]], 0, -1):
            m = float(level)
            link = m * (m + 1) * half * half
            for i in range(size):
                detuning = state[uint64(DETUNING) + i]
                frequency = state[uint64(FREQUENCY) + i]
                above = _get(state, RATIO, i)
                pi = _get(state, RESOLVENT, i)
                ratio = _times(half, _inverse(m * D + half * above.real, half * above.imag - detuning))
                pi = _inverse(m * m * D + link * pi.real, frequency - m * detuning + link * pi.imag)
                carry = _times(-m * half, ratio)
                twice = ratio * above
                _put(state, RATIO, i, ratio)
                _put(state, RESOLVENT, i, pi)
                _put(state, A, i, pi * (m + carry * _get(state, A, i)))
                _put(state, B, i, pi * (_times(m, twice) + carry * _get(state, B, i)))
                _put(state, BELOW, i, pi * (1 + carry * _get(state, BELOW, i)))
                _put(state, LEVEL, i, pi * (ratio + carry * _get(state, LEVEL, i)))
                _put(state, ABOVE, i, pi * (twice + carry * _get(state, ABOVE, i)))
        for j in range(panels.size):
            a = b = c = t = 0j
            for node in range(nodes):
                i = uint64(j * nodes + node)
                weight = weights[panels[j], node]
                mean = _get(state, RATIO, i)
                level_sum = _get(state, LEVEL, i)
                a += _times(weight, _get(state, A, i))
                b += _times(weight, _get(state, B, i))
                c += _times(weight, _get(state, BELOW, i) - level_sum * mean.conjugate())
                t += _times(weight, _get(state, ABOVE, i) - level_sum * mean)
            for place, value in enumerate((a, b, c, t)):
                sums[bins[panels[j]], place] += value
