"""Classical RK4 on the phases, in the mean-field form dψ/dt = ω + K Im(Z e^{−iλ} e^{−iψ}).

Each stage is one pass over the oscillators that also sums the next stage's Z, so a step is four
vectorised loops. Phases are in turns. One source serves both precisions. `fastmath` drops NaN
checks, so the caller validates.
"""

import numpy as np
from numba import njit, uint64

from kscore.dynamics import sincos
from kscore.dynamics.sincos import cos_sin
from kscore.simulation.steppers.base import aligned_rows
from kscore.support import Complexes, Floats, compiled

PHASE, ADVANCE, COS, SIN, SLOPES = range(5)
# Sums restart each tile and add up in double precision, which keeps float32 exact enough at large N.
TILE = 4096


def workspace(turns: Floats, advance: Floats, dtype: type) -> np.ndarray:
    """The kernel's rows. `advance` is ω·dt in turns.

    The padding repeats the first oscillator, whose share of each sum the kernel takes off again.
    """
    work = aligned_rows(5, turns.size, dtype)
    # Two turns a step are one turn a half step: no stage sees them, and float32 would lose digits.
    for row, values in (PHASE, turns - np.rint(turns)), (ADVANCE, advance - 2 * np.rint(advance / 2)):
        work[row] = values[0]
        work[row, : values.size] = values
    return work


@njit(inline="always")
def take_stage(work: np.ndarray, N: int, stage: int, pull: complex, fraction: float) -> complex:
    """Take the slope under the field `pull`, move `fraction` of a step, and return the new Σ e^{iψ}."""
    real = work.dtype.type
    pull_cos = real(pull.imag)
    pull_sin = real(-pull.real)
    reach = real(fraction)
    sixth = real(1 / 6)
    size = work.shape[1]
    total = 0j
    for start in range(0, size, TILE):
        sum_cos, sum_sin = real(0), real(0)
        for i in range(uint64(start), uint64(min(start + TILE, size))):
            pulled = pull_cos * work[COS, i] + pull_sin * work[SIN, i]
            if stage < 3:
                slope = work[ADVANCE, i] + pulled
                phase = work[PHASE, i] + reach * slope
                if stage == 0:
                    work[SLOPES, i] = slope
                elif stage == 1:
                    work[SLOPES, i] += slope + slope
                else:
                    # All of the step but the last coupling, so that the last pass touches two rows fewer.
                    work[PHASE, i] += sixth * (work[SLOPES, i] + slope + slope + work[ADVANCE, i])
            else:
                phase = work[PHASE, i] + reach * pulled
                phase -= np.rint(phase)
                work[PHASE, i] = phase
            cos, sin = cos_sin(phase)
            work[COS, i], work[SIN, i] = cos, sin
            sum_cos += cos
            sum_sin += sin
        total += complex(sum_cos, sum_sin)
    return total - (size - N) * complex(np.float64(work[COS, 0]), np.float64(work[SIN, 0]))


@compiled(inlines=[sincos], fastmath=True, error_model="numpy")
def integrate(
    work: np.ndarray,
    N: int,
    coupling: complex,
    steps: int,
    first_sample: int,
    stride: int,
    locked: tuple[int, int],
    samples: Complexes,
) -> None:
    """Take `steps` steps, with `coupling` = K e^{−iλ} dt / (2πN).

    After step `first_sample`, and every `stride` steps from there, a row of `samples` receives Z and
    Z_c, the part of Z that comes from the index range `locked`.
    """
    total = 0j
    row = 0
    # Step 0 has no field and moves nothing. It gets Z from the very loop that ends a step, so that a run split into
    # pieces rounds exactly like an unbroken one.
    for step in range(steps + 1):
        if step:
            total = take_stage(work, N, 0, coupling * total, 0.5)
            total = take_stage(work, N, 1, coupling * total, 0.5)
            total = take_stage(work, N, 2, coupling * total, 1.0)
        total = take_stage(work, N, 3, coupling * total, 1 / 6)
        if step == first_sample + row * stride and row < len(samples):
            locked_cos = locked_sin = 0.0
            for i in range(uint64(locked[0]), uint64(locked[1])):
                locked_cos += work[COS, i]
                locked_sin += work[SIN, i]
            samples[row, 0] = total * (1 / N)
            samples[row, 1] = complex(locked_cos, locked_sin) * (1 / N)
            row += 1
