"""How compiled code calls a part's piece.

A piece is a NamedTuple of numbers and arrays, whose methods are written in the Python that Numba compiles. The
functions here call the method of their own name. Numba picks it by the piece's class, so the call costs nothing, and a
kernel can be cached for each combination of pieces.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import njit, types, uint64
from numba.extending import overload

from kscore.dynamics.sincos import cos_sin

OPTIONS: Any = {"fastmath": True, "error_model": "numpy"}
# The part of the step at which each of its four stages stands.
REACHES = (0.0, 0.5, 0.5, 1.0)


class Phasors(NamedTuple):
    """For each oscillator at one moment: e^{iθ} = cos + i·sin, and the field H = field_x + i·field_y that it feels."""

    cos: np.ndarray
    sin: np.ndarray
    field_x: np.ndarray
    field_y: np.ndarray
    moved: np.ndarray  # the turns that the last step has added, in double precision
    stage: np.ndarray  # holds one number: the stage of the step for which the fields are asked


def add_field(self: Any, now: Phasors, time: float) -> None:
    """Adds a field, or each of a tuple of fields, to `now`. `time` counts from the very start."""
    raise NotImplementedError("for compiled code only")


def take_step(self: Any, fields: tuple, now: Phasors, time: float, step: int) -> None:
    """Moves the oscillators on from `time`, and fills in `now.moved`. `step` counts from 1 at the very start."""
    raise NotImplementedError("for compiled code only")


def remember(self: Any, turns: np.ndarray, now: Phasors) -> None:
    """Lets a field that keeps a past add the phases at the end of a step. A piece need not have this."""
    raise NotImplementedError("for compiled code only")


def observe(self: Any, now: Phasors, row: np.ndarray) -> int:
    """Writes a piece's own values at the start of `row`, and returns their number. A piece need not have any."""
    raise NotImplementedError("for compiled code only")


@njit(**OPTIONS)
def look_at(turns: np.ndarray, now: Phasors) -> None:
    for i in range(uint64(len(turns))):
        now.cos[i], now.sin[i] = cos_sin(turns[i])


@njit(**OPTIONS)
def feel(fields: tuple, turns: np.ndarray, now: Phasors, time: float, stage: int) -> None:
    """Fills in `now` for these phases."""
    now.stage[0] = stage
    look_at(turns, now)
    now.field_x[:] = 0
    now.field_y[:] = 0
    add_field(fields, now, time)


def _class_of(piece_type: Any) -> Any:
    return piece_type.instance_class


@overload(add_field, jit_options=OPTIONS, strict=False)
def _add_field(self: Any, now: Any, time: Any) -> Callable[..., None]:
    def add_each(self: Any, now: Phasors, time: float) -> None:
        add_field(self[0], now, time)
        add_field(self[1:], now, time)

    if isinstance(self, types.BaseNamedTuple):
        return _class_of(self).add_field
    return add_each if len(self) else lambda self, now, time: None


@overload(take_step, jit_options=OPTIONS, strict=False)
def _take_step(self: Any, fields: Any, now: Any, time: Any, step: Any) -> Callable[..., None]:
    return _class_of(self).take_step


@overload(remember, jit_options=OPTIONS, strict=False)
def _remember(self: Any, turns: Any, now: Any) -> Callable[..., None]:
    def remember_each(self: Any, turns: np.ndarray, now: Phasors) -> None:
        remember(self[0], turns, now)
        remember(self[1:], turns, now)

    def remember_nothing(self: Any, turns: np.ndarray, now: Phasors) -> None:
        pass

    if isinstance(self, types.BaseNamedTuple):
        return getattr(_class_of(self), "remember", remember_nothing)
    return remember_each if len(self) else remember_nothing


@overload(observe, jit_options=OPTIONS, strict=False)
def _observe(self: Any, now: Any, row: Any) -> Callable[..., int]:
    def observe_each(self: Any, now: Phasors, row: np.ndarray) -> int:
        count = observe(self[0], now, row)
        return count + observe(self[1:], now, row[count:])

    def observe_nothing(self: Any, now: Phasors, row: np.ndarray) -> int:
        return 0

    if isinstance(self, types.BaseNamedTuple):
        return getattr(_class_of(self), "observe", observe_nothing)
    return observe_each if len(self) else observe_nothing
