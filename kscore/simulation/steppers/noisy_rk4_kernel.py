"""A step with noise: half a kick, the RK4 step, and half a kick. Samples fall between two half kicks."""

import numpy as np
from numba import njit, uint32, uint64

from kscore.dynamics import kicks, sincos
from kscore.dynamics.kicks import kick_pair, step_key
from kscore.dynamics.sincos import cos_sin
from kscore.simulation.steppers import rk4_kernel
from kscore.simulation.steppers.rk4_kernel import COS, PHASE, SIN, SLOPES, TILE, take_stage
from kscore.support import Complexes, compiled

# Between steps that row is free, and holds the phases before the next step's first half kick.
AT_REST = SLOPES


@njit(inline="always")
def end_step(work: np.ndarray, N: int, pull: complex, key: int, closing: float, opening: float) -> complex:
    """The last RK4 stage, this step's second half kick and the next one's first. Returns Σ e^{iψ} after them."""
    real = work.dtype.type
    pull_cos = real(pull.imag / 6)
    pull_sin = real(-pull.real / 6)
    close_by = real(closing)
    open_by = real(opening)
    size = work.shape[1]
    count = uint32(N)
    total = 0j
    for start in range(0, size, TILE):
        sum_cos, sum_sin = real(0), real(0)
        for i in range(uint64(start), uint64(min(start + TILE, size))):
            before, after = kick_pair(key, uint32(i) if uint32(i) < count else uint32(0))  # the padding repeats 0
            phase = work[PHASE, i] + pull_cos * work[COS, i] + pull_sin * work[SIN, i] + close_by * real(before)
            phase -= np.rint(phase)
            work[AT_REST, i] = phase
            phase += open_by * real(after)
            work[PHASE, i] = phase
            cos, sin = cos_sin(phase)
            work[COS, i], work[SIN, i] = cos, sin
            sum_cos += cos
            sum_sin += sin
        total += complex(sum_cos, sum_sin)
    return total - (size - N) * complex(np.float64(work[COS, 0]), np.float64(work[SIN, 0]))


@njit(inline="always")
def field_at_rest(work: np.ndarray, first: int, stop: int) -> complex:
    real = work.dtype.type
    total = 0j
    for start in range(first, stop, TILE):
        sum_cos, sum_sin = real(0), real(0)
        for i in range(uint64(start), uint64(min(start + TILE, stop))):
            cos, sin = cos_sin(work[AT_REST, i])
            sum_cos += cos
            sum_sin += sin
        total += complex(sum_cos, sum_sin)
    return total


@compiled(inlines=[sincos, rk4_kernel, kicks], fastmath=True, error_model="numpy")
def integrate(
    work: np.ndarray,
    N: int,
    coupling: complex,
    steps: int,
    first_sample: int,
    stride: int,
    locked: tuple[int, int],
    samples: Complexes,
    kick: float,
    seed: int,
    steps_before: int,
) -> None:
    """As `rk4_kernel.integrate`. `kick` is √(3·D·dt) in turns, and `steps_before` counts from the very start."""
    total = 0j
    row = 0
    for step in range(steps + 1):
        if step:
            total = take_stage(work, N, 0, coupling * total, 0.5)
            total = take_stage(work, N, 1, coupling * total, 0.5)
            total = take_stage(work, N, 2, coupling * total, 1.0)
        total = end_step(work, N, coupling * total, step_key(seed, steps_before + step), kick if step else 0.0, kick)
        if step == first_sample + row * stride and row < len(samples):
            cluster = field_at_rest(work, locked[0], locked[1])
            rogues = field_at_rest(work, 0, locked[0]) + field_at_rest(work, locked[1], N)
            samples[row, 0], samples[row, 1] = (cluster + rogues) * (1 / N), cluster * (1 / N)
            row += 1
    for i in range(work.shape[1]):
        work[PHASE, i] = work[AT_REST, i]
