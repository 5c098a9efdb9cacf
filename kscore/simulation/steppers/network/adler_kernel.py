"""Adler's solution on a network: each node moves exactly as it would in its own field, held constant over the step.

A step asks the fields once. docs/adler-step.md derives it, and it needs nothing but the phases and `Memory`.
"""

# mypy: disable-error-code="call-overload"

import math
from typing import NamedTuple

import numpy as np
from numba import njit, uint32, uint64

from kscore.dynamics import kicks
from kscore.dynamics.arctangent import turns_of
from kscore.dynamics.kicks import kick_pair, step_key
from kscore.dynamics.pieces import OPTIONS, Phasors, feel, remember
from kscore.estimators import node_sums
from kscore.estimators.node_sums import ACROSS, ALONG, FIELD, TRAVELLED
from kscore.simulation.steppers.general import OWN_MODULES
from kscore.support import Complexes, Floats, compiled
from kscore.support.numba_hooks.counting import UNCOUNTED

TURNING, POWER = range(2)  # in `frame`: the angle by which the fields turn in a step, and their power lately
NOT_BEGUN = -1.0  # in place of that power
FOLLOWING = 0.02  # the weight of one step in the frame's speed
STIFF = 24.0  # beyond this −q, tanh √−q is 1
TINY = 1e-30


class Memory(NamedTuple):
    """The parts of each node's field one and two steps ago, and the frame in which the fields stand nearly still."""

    before_x: np.ndarray
    before_y: np.ndarray
    earlier_x: np.ndarray
    earlier_y: np.ndarray
    frame: Floats


class Nodes(NamedTuple):
    turns: np.ndarray
    half_advances: np.ndarray  # ω·dt/2
    is_locked: np.ndarray
    shift: np.ndarray  # room for the turns of a step


@njit(inline="always")
def _hold_fields(now: Phasors, memory: Memory, dt: float) -> None:
    """Replaces each field by its mean over the coming step times dt/2, and moves the memory on."""
    real = now.cos.dtype.type
    turning = memory.frame[TURNING]
    cos, sin = math.cos(turning), math.sin(turning)
    weight = real(23 * dt / 24)
    before_re, before_im = real(-16 * dt / 24 * cos), real(-16 * dt / 24 * sin)
    earlier_re, earlier_im = real(5 * dt / 24 * (cos * cos - sin * sin)), real(10 * dt / 24 * cos * sin)
    field_x, field_y = now.field_x, now.field_y
    before_x, before_y, earlier_x, earlier_y, _ = memory
    for i in range(uint64(len(field_x))):
        x, y = field_x[i], field_y[i]
        x1, y1 = before_x[i], before_y[i]
        x2, y2 = earlier_x[i], earlier_y[i]
        field_x[i] = weight * x + before_re * x1 - before_im * y1 + earlier_re * x2 - earlier_im * y2
        field_y[i] = weight * y + before_re * y1 + before_im * x1 + earlier_re * y2 + earlier_im * x2
        earlier_x[i], earlier_y[i] = x1, y1
        before_x[i], before_y[i] = x, y


@njit(inline="always")
def _follow_fields(now: Phasors, memory: Memory) -> None:
    """The frame goes by all nodes' fields, since Z says nothing of a twisted state."""
    field_x, field_y = now.field_x, now.field_y
    before_x, before_y, earlier_x, earlier_y, frame = memory
    if frame[POWER] == NOT_BEGUN:
        for i in range(uint64(len(field_x))):
            before_x[i] = earlier_x[i] = field_x[i]
            before_y[i] = earlier_y[i] = field_y[i]
    cos, sin = field_x.dtype.type(math.cos(frame[TURNING])), field_x.dtype.type(math.sin(frame[TURNING]))
    power = turned = along = field_x.dtype.type(0)
    for i in range(uint64(len(field_x))):
        power += field_x[i] * field_x[i] + field_y[i] * field_y[i]
        along += field_x[i] * before_x[i] + field_y[i] * before_y[i]
        turned += field_y[i] * before_x[i] - field_x[i] * before_y[i]
    frame[POWER] = power if frame[POWER] == NOT_BEGUN else frame[POWER] + FOLLOWING * (power - frame[POWER])
    frame[TURNING] += FOLLOWING * (turned * cos - along * sin) / (frame[POWER] + TINY)


@njit(inline="always")
def _kick(now: Phasors, shift: np.ndarray, kick: float, key: int) -> None:
    """Turns each node by the step's first half kick. Both halves go into `shift`."""
    real = shift.dtype.type
    size = real(kick / math.tau)
    kick_sin, less_cos = real(math.sin(kick)), real(1 - math.cos(kick))
    cos, sin = now.cos, now.sin
    for i in range(uint64(len(shift))):
        first, second = kick_pair(key, uint32(i))
        along, across = real(1) - less_cos * real(first * first), kick_sin * real(first)
        cos[i], sin[i] = along * cos[i] - across * sin[i], along * sin[i] + across * cos[i]
        shift[i] = size * real(first + second)


@njit(inline="always")
def _move(now: Phasors, nodes: Nodes, turning: float, is_noisy: bool) -> None:
    """S/C is a Padé form of tan √q / √q. For a stiff node it goes over into 1/√−q."""
    turns, half_advances, _, shift = nodes
    real = turns.dtype.type
    half_turning = real(turning / 2)
    carried = real(turning / math.tau)
    cos, sin, h_x, h_y = now.cos, now.sin, now.field_x, now.field_y
    for i in range(uint64(len(turns))):
        a = half_advances[i] - half_turning
        stiffness = h_x[i] * h_x[i] + h_y[i] * h_y[i] - a * a
        x = min(stiffness, real(STIFF))
        S = real(1) + x * (real(5 / 39) + x * (real(2 / 715) + x * real(1 / 135135)))
        C = real(1) + x * (real(6 / 13) + x * (real(10 / 429) + x * real(4 / 19305)))
        C *= np.sqrt(max(stiffness * real(1 / STIFF), real(1)))
        across = S * (a + h_y[i] * cos[i] - h_x[i] * sin[i])
        along = C + S * (h_x[i] * cos[i] + h_y[i] * sin[i])
        shift[i] = carried + real(2) * turns_of(across, along, real) + (shift[i] if is_noisy else real(0))
    for i in range(uint64(len(turns))):
        ahead = turns[i] + shift[i]
        turns[i] = ahead - np.rint(ahead)


@njit(inline="always")
def _sample(now: Phasors, is_locked: np.ndarray, row: Complexes, sums: Floats) -> None:
    real = is_locked.dtype.type
    cos, sin, field_x, field_y = now.cos, now.sin, now.field_x, now.field_y
    x = y = locked_x = locked_y = 0.0
    for i in range(uint64(len(cos))):
        x, y = x + cos[i], y + sin[i]
        locked_x, locked_y = locked_x + is_locked[i] * cos[i], locked_y + is_locked[i] * sin[i]
    row[0], row[1] = complex(x, y) * (1 / len(cos)), complex(locked_x, locked_y) * (1 / len(cos))
    size = math.sqrt(x * x + y * y) + 1e-300
    Z_cos, Z_sin = real(x / size), real(y / size)
    along, across, fields = sums[ALONG], sums[ACROSS], sums[FIELD]
    for i in range(uint64(len(along))):
        along[i] += cos[i] * Z_cos + sin[i] * Z_sin
        across[i] += sin[i] * Z_cos - cos[i] * Z_sin
    for i in range(uint64(len(fields))):
        fields[i] += np.sqrt(field_x[i] * field_x[i] + field_y[i] * field_y[i])


@compiled(inlines=[kicks, node_sums, *OWN_MODULES], **OPTIONS, **UNCOUNTED)
def integrate(
    nodes: Nodes,
    memory: Memory,
    fields: tuple,
    now: Phasors,
    counts: tuple[int, int, int, int, int],
    times: tuple[float, float],
    samples: Complexes,
    sums: Floats,
    kick: float,
    seed: int,
) -> None:
    """`counts` and `times` are those of a Schedule. Step 0 moves nothing, and only asks the fields."""
    steps, first_sample, stride, steps_before, steps_since_origin = counts
    origin, dt = times
    travelled = sums[TRAVELLED]
    shift = nodes.shift
    row = 0
    for step in range(steps + 1):
        if step:
            _follow_fields(now, memory)
            _hold_fields(now, memory, dt)
            if kick:
                _kick(now, shift, kick, step_key(seed, steps_before + step))
            _move(now, nodes, memory.frame[TURNING], kick > 0)
            for i in range(uint64(len(travelled))):
                travelled[i] += shift[i]
            remember(fields, nodes.turns, now)
        feel(fields, nodes.turns, now, origin + (steps_since_origin + step) * dt, 0)
        if step == first_sample + row * stride and row < len(samples):
            _sample(now, nodes.is_locked, samples[row], sums)
            row += 1
