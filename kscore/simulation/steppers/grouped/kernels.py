"""The plain kernels' passes, taken population by population, with each field from `MeanFields` and the drive.

`memory` holds a block of rows for each population, whose padded sizes add up to `edges`. `counts` and `times` are those
of a Schedule, and `ranges` give each population's locked oscillators.
"""

# mypy: disable-error-code="operator,call-overload"

import math

import numpy as np
from numba import njit, uint32, uint64

from kscore.dynamics import kicks, sincos
from kscore.dynamics.fields import all_to_all, forcing, past
from kscore.dynamics.fields.all_to_all import MeanFields, find_fields
from kscore.dynamics.fields.forcing import Drive, pointer_at
from kscore.dynamics.fields.past import extend
from kscore.dynamics.kicks import step_key
from kscore.dynamics.pieces import OPTIONS, REACHES
from kscore.dynamics.sincos import cos_sin
from kscore.simulation.steppers import adler_kernel, noisy_rk4_kernel, rk4_kernel
from kscore.simulation.steppers.adler_kernel import (
    ANGLE,
    BEFORE,
    EARLIER,
    FOLLOWING,
    HALF_TURNING,
    NOW,
    POWER,
    TINY,
    move_all,
)
from kscore.simulation.steppers.noisy_rk4_kernel import AT_REST, end_step, field_at_rest
from kscore.simulation.steppers.rk4_kernel import COS, PHASE, SIN, take_stage
from kscore.support import Complexes, Floats, compiled
from kscore.support.numba_hooks.counting import UNCOUNTED

Counts = tuple[int, int, int, int, int]
INLINES = [kicks, sincos, all_to_all, forcing, past, adler_kernel, noisy_rk4_kernel, rk4_kernel]
NOT_BEGUN = -1.0  # in place of a frame's power. The newest of its recent fields then holds Z


@njit(inline="always")
def _block(memory: np.ndarray, edges: np.ndarray, rows: int, a: int) -> np.ndarray:
    return memory[rows * edges[a] : rows * edges[a + 1]].reshape(rows, edges[a + 1] - edges[a])


@njit(inline="always")
def _feel(fields: MeanFields, drive: Drive, stage: int, time: float) -> None:
    find_fields(fields, stage)
    pointer = pointer_at(drive, time)
    for a in range(len(fields.H)):
        fields.H[a] += drive.strengths[a] * pointer


@njit(inline="always")
def _key_from(key: kicks.Bits, first: int) -> kicks.Bits:
    """The key under which a block's oscillators, counted from 0, get the kicks of those from `first` on."""
    return (key >> uint64(32) << uint64(32)) | uint64(uint32(uint32(key) + uint32(first)))


@njit(inline="always")
def _write_sample(fields: MeanFields, cluster: complex, row: Complexes) -> None:
    count = len(fields.Z)
    total = 0j
    for a in range(count):
        total += (fields.starts[a + 1] - fields.starts[a]) * fields.Z[a]
        if len(row) > 2:
            row[2 + a], row[2 + count + a] = fields.Z[a], fields.H[a]
    row[0], row[1] = total * (1 / fields.starts[count]), cluster * (1 / fields.starts[count])


@njit(inline="always")
def _take_stages(memory: np.ndarray, edges: np.ndarray, fields: MeanFields, dt: float, stage: int) -> None:
    for a in range(len(fields.Z)):
        N = fields.starts[a + 1] - fields.starts[a]
        pull = fields.H[a] * (dt / math.tau)
        fields.Z[a] = take_stage(_block(memory, edges, 5, a), N, stage, pull, 1.0 if stage == 2 else 0.5) * (1 / N)


@compiled(inlines=INLINES, **OPTIONS, **UNCOUNTED)
def by_rk4(
    memory: np.ndarray,
    edges: np.ndarray,
    kicked: Complexes,
    fields: MeanFields,
    drive: Drive,
    counts: Counts,
    times: tuple[float, float],
    ranges: np.ndarray,
    samples: Complexes,
    kick: float,
    seed: int,
) -> None:
    """As in the plain kernels, step 0 has no field and moves nothing. `kicked` is room for Z after half a kick."""
    steps, first_sample, stride, steps_before, steps_since_origin = counts
    origin, dt = times
    starts = fields.starts
    fields.H[:] = 0
    row = 0
    for step in range(steps + 1):
        if step:
            time = origin + (steps_since_origin + step - 1) * dt
            _feel(fields, drive, 0, time)
            _take_stages(memory, edges, fields, dt, 0)
            _feel(fields, drive, 1, time + REACHES[1] * dt)
            _take_stages(memory, edges, fields, dt, 1)
            _feel(fields, drive, 2, time + REACHES[2] * dt)
            _take_stages(memory, edges, fields, dt, 2)
            _feel(fields, drive, 3, time + dt)
        is_sampled = step == first_sample + row * stride and row < len(samples)
        is_remembered = step > 0 and len(fields.past.values) > 0
        cluster = 0j
        for a in range(len(kicked)):
            work = _block(memory, edges, 5, a)
            N = starts[a + 1] - starts[a]
            pull = fields.H[a] * (dt / math.tau)
            if kick:
                key = _key_from(step_key(seed, steps_before + step), starts[a])
                kicked[a] = end_step(work, N, pull, key, kick if step else 0.0, kick) * (1 / N)
                if is_sampled or is_remembered:
                    fields.Z[a] = field_at_rest(work, 0, N) * (1 / N)
                if is_sampled:
                    cluster += field_at_rest(work, ranges[a, 0], ranges[a, 1])
            else:
                fields.Z[a] = kicked[a] = take_stage(work, N, 3, pull, 1 / 6) * (1 / N)
                if is_sampled:
                    locked_cos = locked_sin = 0.0
                    for i in range(uint64(ranges[a, 0]), uint64(ranges[a, 1])):
                        locked_cos += work[COS, i]
                        locked_sin += work[SIN, i]
                    cluster += complex(locked_cos, locked_sin)
        if is_remembered:
            extend(fields.past, fields.Z)
        if is_sampled:
            _feel(fields, drive, 0, origin + (steps_since_origin + step) * dt)
            _write_sample(fields, cluster, samples[row])
            row += 1
        for a in range(len(kicked)):
            fields.Z[a] = kicked[a]
    for a in range(len(kicked) if kick else 0):
        work = _block(memory, edges, 5, a)
        for i in range(work.shape[1]):
            work[PHASE, i] = work[AT_REST, i]


@compiled(inlines=INLINES, **OPTIONS, **UNCOUNTED)
def by_adler(
    memory: np.ndarray,
    edges: np.ndarray,
    recent: Complexes,
    frames: Floats,
    backs: Complexes,
    fields: MeanFields,
    drive: Drive,
    counts: Counts,
    times: tuple[float, float],
    ranges: np.ndarray,
    samples: Complexes,
    kick: float,
    seed: int,
) -> None:
    """`recent` has each population's last three fields, in its own frame. They are extrapolated over the step.

    `backs` is room for the turn out of each frame.
    """
    steps, first_sample, stride, steps_before, steps_since_origin = counts
    origin, dt = times
    starts = fields.starts
    count = len(recent)
    if frames[0, POWER] == NOT_BEGUN:
        for a in range(count):
            fields.Z[a] = recent[a, NOW]
        _feel(fields, drive, 0, origin + steps_since_origin * dt)
        for a in range(count):
            recent[a, NOW] = recent[a, BEFORE] = recent[a, EARLIER] = fields.H[a]
            frames[a, POWER] = 2 * abs(fields.H[a]) ** 2
    row = 0
    for step in range(1, steps + 1):
        cluster = 0j
        for a in range(count):
            work = _block(memory, edges, 4, a)
            N = starts[a + 1] - starts[a]
            h = (23 * recent[a, NOW] - 16 * recent[a, BEFORE] + 5 * recent[a, EARLIER]) * (dt / 24)
            turning = np.float64(work.dtype.type(frames[a, HALF_TURNING]))  # as the oscillators will see it
            if kick:
                key = _key_from(step_key(seed, steps_before + step), starts[a])
                total, locked = move_all(work, N, h, turning, kick, key, True)
            else:
                total, locked = move_all(work, N, h, turning, kick, 0, False)
            angle = frames[a, ANGLE] + 2 * turning
            frames[a, ANGLE] = angle - math.tau * np.rint(angle * (1 / math.tau))
            backs[a] = complex(*cos_sin(frames[a, ANGLE] * (1 / math.tau)))
            fields.Z[a] = total * backs[a] * (1 / N)
            cluster += (locked - (ranges[a, 1] - ranges[a, 0])) * backs[a]
        if len(fields.past.values):
            extend(fields.past, fields.Z)
        _feel(fields, drive, 0, origin + (steps_since_origin + step) * dt)
        for a in range(count):
            H = fields.H[a] * backs[a].conjugate()
            before = recent[a, NOW]
            recent[a, EARLIER], recent[a, BEFORE], recent[a, NOW] = recent[a, BEFORE], before, H
            frames[a, POWER] += FOLLOWING * ((H * H.conjugate() + before * before.conjugate()).real - frames[a, POWER])
            frames[a, HALF_TURNING] += FOLLOWING * (H * before.conjugate()).imag / (frames[a, POWER] + TINY)
        if step == first_sample + row * stride and row < len(samples):
            _write_sample(fields, cluster, samples[row])
            row += 1
