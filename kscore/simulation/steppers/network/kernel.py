"""RK4 on a network: dψ_i/dt = ω_i + Im(H_i e^{−iψ_i}), with H = K e^{−iλ} A e^{iψ}/⟨k⟩. No edge needs a sine.

Phases are in turns. With noise, a step is half a kick, the RK4 step, and half a kick, with the same kicks as for
all-to-all coupling. A step needs nothing but the phases, so splitting a run cannot change its bits.
"""

# mypy: disable-error-code="call-overload"

import math

import numpy as np
from numba import njit, uint32, uint64

from kscore.dynamics import kicks, sincos
from kscore.dynamics.fields.network import pairs, products
from kscore.dynamics.fields.network.products import Weights, dense_product, sparse_product
from kscore.dynamics.kicks import kick_pair, step_key
from kscore.dynamics.sincos import cos_sin
from kscore.estimators import node_sums
from kscore.estimators.node_sums import ACROSS, ALONG, FIELD, TRAVELLED
from kscore.support import Complexes, Floats, compiled

# The rows of the workspace. SHIFT is what the step has added to the phase so far.
PHASE, ADVANCE, IS_LOCKED, TRIAL, SHIFT, COS, SIN, SUM_COS, SUM_SIN = range(9)
ROWS = 9
REACHES = (0.5, 0.5, 1.0, 0.0)  # of each stage's slope
SHARES = (1 / 6, 1 / 3, 1 / 3, 1 / 6)


@njit(fastmath=True, error_model="numpy")
def _take_stage(work: np.ndarray, waves: np.ndarray, weights: Weights, N: int, coupling: complex, stage: int) -> None:
    real = work.dtype.type
    cos = work[COS]
    sin = work[SIN]
    x = work[SUM_COS]
    y = work[SUM_SIN]
    trial = work[TRIAL]
    shift = work[SHIFT]
    for i in range(uint64(N)):
        cos[i], sin[i] = cos_sin(trial[i])
    if len(weights.dense):
        dense_product(weights.dense, cos, sin, x, y)
    else:
        for i in range(uint64(N)):
            waves[uint64(2) * i], waves[uint64(2) * i + uint64(1)] = cos[i], sin[i]
        sparse_product(weights, waves, x, y)
    k_re = real(coupling.real)
    k_im = real(coupling.imag)
    reach = real(REACHES[stage])
    share = real(SHARES[stage])
    phase = work[PHASE]
    advance = work[ADVANCE]
    for i in range(uint64(N)):
        pulled = (k_re * y[i] + k_im * x[i]) * cos[i] - (k_re * x[i] - k_im * y[i]) * sin[i]
        trial[i] = phase[i] + reach * (advance[i] + pulled)
        shift[i] += share * pulled


@njit(fastmath=True, error_model="numpy")
def _kick(row: np.ndarray, N: int, key: int, which: int, size: float) -> None:
    real = row.dtype.type
    for i in range(uint64(N)):
        closing, opening = kick_pair(key, uint32(i))
        row[i] += real(size) * real(opening if which else closing)


@njit(fastmath=True, error_model="numpy")
def _sample(work: np.ndarray, N: int, K: float, sums: Floats) -> tuple[complex, complex]:
    """Z and Z_c. The fields that go into `sums` are those of the step's last stage."""
    cos = work[COS]
    sin = work[SIN]
    phase = work[PHASE]
    is_locked = work[IS_LOCKED]
    x = y = locked_x = locked_y = 0.0
    for i in range(uint64(N)):
        cos[i], sin[i] = cos_sin(phase[i])
    for i in range(uint64(N)):
        x, y = x + cos[i], y + sin[i]
        locked_x, locked_y = locked_x + is_locked[i] * cos[i], locked_y + is_locked[i] * sin[i]
    size = math.sqrt(x * x + y * y) + 1e-300
    along = sums[ALONG]
    across = sums[ACROSS]
    fields = sums[FIELD]
    sum_cos = work[SUM_COS]
    sum_sin = work[SUM_SIN]
    for i in range(uint64(sums.shape[1])):
        along[i] += cos[i] * (x / size) + sin[i] * (y / size)
        across[i] += sin[i] * (x / size) - cos[i] * (y / size)
    for i in range(uint64(sums.shape[1])):
        fields[i] += abs(K) * np.sqrt(sum_cos[i] * sum_cos[i] + sum_sin[i] * sum_sin[i])
    return complex(x, y) / N, complex(locked_x, locked_y) / N


@compiled(inlines=[sincos, kicks, pairs, products, node_sums], fastmath=True, error_model="numpy")
def integrate(
    work: np.ndarray,
    waves: np.ndarray,
    weights: Weights,
    K: float,
    coupling: complex,
    steps: int,
    first_sample: int,
    stride: int,
    samples: Complexes,
    sums: Floats,
    free_turns: Floats,
    kick: float,
    seed: int,
    steps_before: int,
) -> None:
    """Take `steps` steps, with `coupling` = K e^{−iλ} dt/2π, `kick` = √(3·D·dt)/2π and `free_turns` = ω dt/2π.

    K includes the weights' scale.

    After step `first_sample`, and every `stride` steps from there, a row of `samples` receives Z and Z_c. `sums` is
    the array of a NodeSums, or has no columns.
    """
    N = len(free_turns)
    row = 0
    phase = work[PHASE]
    advance = work[ADVANCE]
    trial = work[TRIAL]
    shift = work[SHIFT]
    travelled = sums[TRAVELLED]
    for step in range(1, steps + 1):
        for i in range(uint64(N)):
            shift[i] = 0
        if kick:
            _kick(shift, N, step_key(seed, steps_before + step - 1), 1, kick)
        for i in range(uint64(len(travelled))):
            travelled[i] += free_turns[i] + shift[i]
        for i in range(uint64(N)):
            phase[i] = trial[i] = phase[i] + shift[i]
            shift[i] = 0
        for stage in range(4):
            _take_stage(work, waves, weights, N, coupling, stage)
        if kick:
            _kick(shift, N, step_key(seed, steps_before + step), 0, kick)
        for i in range(uint64(N)):
            moved = phase[i] + (advance[i] + shift[i])
            phase[i] = moved - np.rint(moved)
        for i in range(uint64(len(travelled))):
            travelled[i] += shift[i]
        if step == first_sample + row * stride and row < len(samples):
            samples[row, 0], samples[row, 1] = _sample(work, N, K, sums)
            row += 1
