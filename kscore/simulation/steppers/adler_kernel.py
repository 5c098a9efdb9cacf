"""Steps made of the solution of Adler's equation in a constant field. docs/adler-step.md derives the scheme.

An oscillator is u = x + iy, which points along e^{iθ/2} and has a length of about 2. The map halves that, and
u(1 + 1/|u|²) restores it. One source serves both precisions.
"""

import math

import numpy as np
from numba import njit, uint32, uint64

from kscore.dynamics import kicks, sincos
from kscore.dynamics.kicks import kick_pair, step_key
from kscore.dynamics.sincos import cos_sin
from kscore.support import Complexes, Floats, compiled

X, Y, HALF_ADVANCE, IS_LOCKED = range(4)  # the rows of the workspace
NOW, BEFORE, EARLIER = range(3)  # the places of Z in `fields`
ANGLE, HALF_TURNING, POWER = range(3)  # in `frame`: its angle, half of what a step adds to that, and 2|Z|² lately
FOLLOWING = 0.02  # the weight of one step in the frame's speed
TINY = 1e-30  # keeps the padding, where u = 0, and a field of exactly 0 from dividing by zero
TILE = 4096  # sums go over to double precision after each tile


@njit(inline="always")
def move_all(work: np.ndarray, N: int, h: complex, turning: float, kick: float, key: int, noisy: bool) -> tuple:
    """Returns the new Σ e^{iθ}, and the locked oscillators' part of it without its constant term."""
    real = work.dtype.type
    h_re = real(h.real)
    h_im = real(h.imag)
    frame = real(turning)
    kappa = real(kick)
    h_squared = real(h.real**2 + h.imag**2)
    one = real(1)
    half = real(0.5)
    size = work.shape[1]
    total = cluster = 0j
    for start in range(0, size, TILE):
        tile = uint64(start), uint64(min(start + TILE, size))
        # Two short loops, because the processor overlaps their rounds better than those of one long loop.
        for i in range(*tile):
            x, y = work[X, i], work[Y, i]
            if noisy:
                first, second = kick_pair(key, uint32(i))
                x, y = x - kappa * real(first) * y, y + kappa * real(first) * x
            a = work[HALF_ADVANCE, i] - frame
            q = a * a - h_squared
            C = half + q * (real(-3 / 14) + q * real(1 / 210))
            S = half - real(1 / 21) * q
            x, y = (C + S * h_re) * x + S * (h_im - a) * y, (C - S * h_re) * y + S * (h_im + a) * x
            if noisy:
                x, y = x - kappa * real(second) * y, y + kappa * real(second) * x
            work[X, i], work[Y, i] = x, y
        sum_cos, sum_sin, locked_cos, locked_sin = real(0), real(0), real(0), real(0)
        for i in range(*tile):
            x, y = work[X, i], work[Y, i]
            inverse = one / (x * x + y * y + real(TINY))
            squared_cos, cos_sin = x * inverse * x, x * inverse * y  # of θ/2
            sum_cos += squared_cos
            sum_sin += cos_sin
            locked_cos += work[IS_LOCKED, i] * squared_cos
            locked_sin += work[IS_LOCKED, i] * cos_sin
            work[X, i], work[Y, i] = x + x * inverse, y + y * inverse
        total += complex(sum_cos, sum_sin)
        cluster += complex(locked_cos, locked_sin)
    return 2 * total - N, 2 * cluster


@compiled(inlines=[kicks, sincos], fastmath=True, error_model="numpy")
def integrate(
    work: np.ndarray,
    fields: Complexes,
    frame: Floats,
    N: int,
    locked_count: int,
    coupling: complex,
    steps: int,
    first_sample: int,
    stride: int,
    samples: Complexes,
    kick: float,
    seed: int,
    steps_before: int,
) -> None:
    """Take `steps` steps, with `coupling` = K e^{−iλ} dt/2 and `kick` = tan(√(3·D·dt)/2).

    After step `first_sample`, and every `stride` steps from there, a row of `samples` receives Z and Z_c, turned
    back out of the moving frame.
    """
    row = 0
    for step in range(1, steps + 1):
        h = coupling * (23 * fields[NOW] - 16 * fields[BEFORE] + 5 * fields[EARLIER]) * (1 / 12)
        turning = np.float64(work.dtype.type(frame[HALF_TURNING]))  # as the oscillators will see it
        if kick:
            total, cluster = move_all(work, N, h, turning, kick, step_key(seed, steps_before + step), True)
        else:
            total, cluster = move_all(work, N, h, turning, kick, 0, False)
        Z = total * (1 / N)
        before = fields[NOW]
        fields[EARLIER], fields[BEFORE], fields[NOW] = fields[BEFORE], before, Z
        angle = frame[ANGLE] + 2 * turning
        frame[ANGLE] = angle - math.tau * np.rint(angle * (1 / math.tau))
        frame[POWER] += FOLLOWING * ((Z * Z.conjugate() + before * before.conjugate()).real - frame[POWER])
        frame[HALF_TURNING] += FOLLOWING * (Z * before.conjugate()).imag / (frame[POWER] + TINY)
        if step == first_sample + row * stride and row < len(samples):
            back = complex(*cos_sin(frame[ANGLE] * (1 / math.tau)))
            samples[row, 0], samples[row, 1] = Z * back, (cluster - locked_count) * (1 / N) * back
            row += 1
