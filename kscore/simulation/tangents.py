"""The phases together with small deviations from them, whose growth gives the Lyapunov exponents.

A deviation follows δθ̇ = Im(δH e^{−iθ}) − Re(H e^{−iθ}) δθ, where δH is the coupling's answer to i e^{iθ} δθ. Both take
classical Runge-Kutta steps, between the same half kicks as in a simulation.
"""

# mypy: disable-error-code="call-overload"

import math
import sys
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numba import njit, uint64

from kscore import dynamics
from kscore.dynamics import Field, coupling_of, groups_of, has_groups, parts_of, rate_of
from kscore.dynamics.fields.all_to_all import find_fields
from kscore.dynamics.fields.forcing import Drive, drive_of, pointer_at, strengths_by_group
from kscore.dynamics.oscillators.noise import Kicks, add_half_kicks, kicks_of
from kscore.dynamics.oscillators.phase import SHARES
from kscore.dynamics.pieces import OPTIONS, REACHES, Phasors, add_field
from kscore.dynamics.sincos import cos_sin
from kscore.model import frequency_scale
from kscore.simulation.integrator import Integrator
from kscore.support import Complexes, Floats, compiled
from kscore.support.numba_hooks.counting import UNCOUNTED

STRETCH = 8.0  # the fastest rate times the time between two orthonormalisations
PARTS = [module for name, module in sorted(sys.modules.items()) if name.startswith(dynamics.__name__)]
NEXT_REACHES = (*REACHES[1:], 0.0)


class Rows(NamedTuple):
    """The first row is the run's own, in radians, and each other one a deviation. Speeds follow the N phases."""

    state: Floats
    trial: Floats
    total: Floats  # the state after the stages so far
    detunings: Floats
    inertia: float
    dt: float
    # Room for a row's force or a kick, and for Re(H e^{−iθ}).
    force: Floats
    stiffness: Floats
    own: Complexes  # the field of each population in the run itself


@njit(inline="always")
def _advance(rows: Rows, row: int, stage: int) -> None:
    """By this stage's force."""
    state, trial, total, force = rows.state[row], rows.trial[row], rows.total[row], rows.force
    share, reach = SHARES[stage] * rows.dt, NEXT_REACHES[stage] * rows.dt
    N = uint64(len(force))
    if rows.inertia:
        for i in range(N):
            speed = trial[N + i]
            gain = (force[i] - speed) * (1 / rows.inertia)
            total[i] += share * speed
            total[N + i] += share * gain
            trial[i], trial[N + i] = state[i] + reach * speed, state[N + i] + reach * gain
    else:
        for i in range(N):
            total[i] += share * force[i]
            trial[i] = state[i] + reach * force[i]


@njit(inline="always")
def _kick(rows: Rows, kicks: Kicks, moment: int, is_after: bool) -> None:
    if kicks.size:
        turns, state = rows.force, rows.state[0]
        turns[:] = 0
        add_half_kicks(kicks, moment, is_after, turns)
        first, size = (len(turns), math.tau / rows.inertia) if rows.inertia else (0, math.tau)
        for i in range(len(turns)):
            state[first + i] += size * turns[i]


@njit(**OPTIONS, **UNCOUNTED)
def _phasor_sum(phases: Floats, cos: Floats, sin: Floats) -> complex:
    """It fills in `cos` and `sin`."""
    x = y = 0.0
    for i in range(uint64(len(cos))):
        c, s = cos_sin(phases[i] * (1 / math.tau))
        cos[i], sin[i] = c, s
        x += c
        y += s
    return complex(x, y)


@njit(**OPTIONS, **UNCOUNTED)
def _turned_sum(deviation: Floats, cos: Floats, sin: Floats) -> complex:
    x = y = 0.0
    for i in range(uint64(len(cos))):
        x -= sin[i] * deviation[i]
        y += cos[i] * deviation[i]
    return complex(x, y)


@njit(**OPTIONS, **UNCOUNTED)
def _push(rows: Rows, now: Phasors, row: int, stage: int, first: int, end: int, H: complex, own: complex) -> None:
    """`H` acts on this row, and `own` on the run. Without inertia, the row advances in the same pass."""
    cos, sin, detunings, force = (
        now.cos[first:end],
        now.sin[first:end],
        rows.detunings[first:end],
        rows.force[first:end],
    )
    state, trial, total = rows.state[row, first:end], rows.trial[row, first:end], rows.total[row, first:end]
    share, reach = SHARES[stage] * rows.dt, NEXT_REACHES[stage] * rows.dt

    def pull(i: int) -> float:
        rest = -(own.real * cos[i] + own.imag * sin[i]) * trial[i] if row else detunings[i]
        return rest + H.imag * cos[i] - H.real * sin[i]

    count = uint64(len(cos))
    if rows.inertia:
        for i in range(count):
            force[i] = pull(i)
    elif stage == 3:
        for i in range(count):
            state[i] = trial[i] = total[i] = total[i] + share * pull(i)
    else:
        for i in range(count):
            slope = pull(i)
            total[i] += share * slope
            trial[i] = state[i] + reach * slope


@njit(inline="always")
def _stage_in_groups(rows: Rows, fields: tuple, drive: Drive, now: Phasors, time: float, stage: int) -> None:
    """Each population has one field, which spares the passes that spread it over the oscillators."""
    mean = fields[0]
    starts = mean.starts
    for row in range(len(rows.state)):
        for a in range(len(mean.Z)):
            first, end = starts[a], starts[a + 1]
            cos, sin, values = now.cos[first:end], now.sin[first:end], rows.trial[row, first:end]
            mean.Z[a] = (_turned_sum(values, cos, sin) if row else _phasor_sum(values, cos, sin)) * (1 / (end - first))
        find_fields(mean, stage)
        for a in range(len(mean.Z)):
            if not row:
                rows.own[a] = mean.H[a] + drive.strengths[a] * pointer_at(drive, time)
            _push(rows, now, row, stage, starts[a], starts[a + 1], mean.H[a] if row else rows.own[a], rows.own[a])
        if rows.inertia:
            _advance(rows, row, stage)


@njit(inline="always")
def _stage_by_nodes(rows: Rows, fields: tuple, other: Phasors, now: Phasors, time: float, stage: int) -> None:
    """`other` is room for a deviation's i e^{iθ} δθ, and for its δH."""
    cos, sin, force, stiffness = now.cos, now.sin, rows.force, rows.stiffness
    N = uint64(len(cos))
    x, y = now.field_x, now.field_y
    x[:] = 0
    y[:] = 0
    add_field(fields, now, time)
    for i in range(N):
        force[i] = rows.detunings[i] + y[i] * cos[i] - x[i] * sin[i]
        stiffness[i] = x[i] * cos[i] + y[i] * sin[i]
    _advance(rows, 0, stage)
    x, y = other.field_x, other.field_y
    for row in range(1, len(rows.state)):
        deviation = rows.trial[row]
        for i in range(N):
            other.cos[i], other.sin[i] = -sin[i] * deviation[i], cos[i] * deviation[i]
            x[i] = y[i] = 0
        add_field(fields[0], other, time)
        for i in range(N):
            force[i] = y[i] * cos[i] - x[i] * sin[i] - stiffness[i] * deviation[i]
        _advance(rows, row, stage)


@njit(inline="always")
def _begin_step(rows: Rows, kicks: Kicks, step: int) -> None:
    _kick(rows, kicks, step, True)
    for row in range(len(rows.state)):
        state, trial, total = rows.state[row], rows.trial[row], rows.total[row]
        for i in range(uint64(len(state))):
            trial[i] = total[i] = state[i]


@njit(inline="always")
def _look(rows: Rows, now: Phasors) -> None:
    cos, sin, phases = now.cos, now.sin, rows.trial[0]
    for i in range(uint64(len(cos))):
        cos[i], sin[i] = cos_sin(phases[i] * (1 / math.tau))


@njit(inline="always")
def _end_step(rows: Rows, kicks: Kicks, step: int) -> None:
    for row in range(len(rows.state)):
        state, total = rows.state[row], rows.total[row]
        for i in range(uint64(len(state))):
            state[i] = total[i]
    _kick(rows, kicks, step + 1, False)


@compiled(inlines=PARTS, **OPTIONS, **UNCOUNTED)
def _in_groups(rows: Rows, fields: tuple, drive: Drive, now: Phasors, kicks: Kicks, first: int, steps: int) -> None:
    for step in range(first, first + steps):
        needs_ends = kicks.size > 0 or rows.inertia > 0  # otherwise the last stage leaves all three copies equal
        if needs_ends or step == first:
            _begin_step(rows, kicks, step)
        for stage in range(4):
            _stage_in_groups(rows, fields, drive, now, (step + REACHES[stage]) * rows.dt, stage)
        if needs_ends:
            _end_step(rows, kicks, step)


@compiled(inlines=PARTS, **OPTIONS)
def _by_nodes(rows: Rows, fields: tuple, other: Phasors, now: Phasors, kicks: Kicks, first: int, steps: int) -> None:
    for step in range(first, first + steps):
        _begin_step(rows, kicks, step)
        for stage in range(4):
            _look(rows, now)
            _stage_by_nodes(rows, fields, other, now, (step + REACHES[stage]) * rows.dt, stage)
        _end_step(rows, kicks, step)


class Tangents:
    """Goes on from a fresh simulation in double precision, with `count` deviations."""

    def __init__(self, integrator: Integrator, count: int) -> None:
        model = integrator.model
        N = integrator.N
        self.dt = min(integrator.dt, model.inertia or math.inf)
        self.steps = 0
        setup = integrator.stepper.setup()._replace(dt=self.dt)
        state = integrator.stepper.state()
        own = np.concatenate([math.tau * state.turns, [] if state.speeds is None else state.speeds])
        rows = np.vstack([own, np.random.default_rng([setup.seed, 3]).normal(size=(count, own.size))])
        trial, total = np.zeros((2, *rows.shape))
        room = np.zeros(N), np.zeros(N), np.zeros(len(groups_of(model).names), complex)
        self._rows = Rows(rows, trial, total, setup.detunings, model.inertia, self.dt, *room)
        self._fields = tuple(part.piece(model, setup, state) for part in parts_of(model) if isinstance(part, Field))
        self._now, other = (Phasors(*np.zeros((5, N)), np.zeros(1, int)) for _ in range(2))  # type: ignore[call-arg]
        self._kicks = kicks_of(model, setup)
        self._in_groups = has_groups(replace(model, inertia=0))
        self._more = drive_of(model, setup.frame, strengths_by_group(model)) if self._in_groups else other
        at_hubs = 1 / coupling_of(model).limited_step(model, math.inf, False)
        friction = 1 / model.inertia if model.inertia else 0
        fastest = max(rate_of(model), at_hubs, friction, frequency_scale(model))
        self.steps_per_look = max(round(STRETCH / (fastest * self.dt)), 1) * (10 if count == 1 else 1)
        self._orthonormalise()

    def look(self) -> Floats:
        """Goes on for a while, and returns each deviation's rate of growth over it."""
        kernel, fields = (_in_groups, self._fields[:1]) if self._in_groups else (_by_nodes, self._fields)
        kernel(self._rows, fields, self._more, self._now, self._kicks, self.steps, self.steps_per_look)
        self.steps += self.steps_per_look
        self._rows.state[0, : self._rows.force.size] %= math.tau
        return np.log(self._orthonormalise()) / (self.steps_per_look * self.dt)

    def _orthonormalise(self) -> Floats:
        """Returns how far each has grown beyond those before it."""
        deviations = self._rows.state[1:]
        if len(deviations) == 1:
            sizes = np.linalg.norm(deviations, axis=1)
            deviations /= sizes
            return sizes
        directions, triangle = np.linalg.qr(deviations.T)
        deviations[:] = directions.T
        return np.abs(np.diag(triangle))
