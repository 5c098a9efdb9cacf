"""Whether values look like signals or like phases, and how wrapped phases are followed round the circle."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.support import Floats

KINDS = ("signals", "phases")
SAMPLED_CHANNELS = 50
SAMPLED_TIMES = 20_000
TURNS = {"phases": math.tau, "degrees": 360.0}


@dataclass(frozen=True)
class Circle:
    """Values that wrap round, from `lowest` to `lowest + turn`."""

    turn: float
    lowest: float

    def unwrapped(self, positions: Floats, angles: Floats) -> Floats:
        """Across a gap in the positions, the number of turns is the one that the usual rate gives."""
        spans = np.diff(positions)
        steps = np.diff(angles)
        usual = spans == spans.min()
        rate = np.angle(np.exp(1j * math.tau / self.turn * steps[usual]).sum()) * self.turn / math.tau / spans.min()
        turns = np.round((rate * spans - steps) / self.turn)
        return angles + self.turn * np.concatenate([[0], turns.cumsum()])

    def wrapped(self, angles: Floats) -> Floats:
        return (angles - self.lowest) % self.turn + self.lowest


def apparent_kind(values: Floats) -> str:
    """Gives "signals", "phases" or "degrees". Unwrapped degrees count as such only where they cannot be radians."""
    channels = some_channels(values[:SAMPLED_TIMES])
    for kind, turn in TURNS.items():
        if _wraps(channels, turn):
            return kind
    rates = [np.abs(np.median(np.diff(channel))) for channel in channels if _advances(channel)]
    if 2 * len(rates) <= len(channels):
        return "signals"
    return "degrees" if np.median(rates) > math.pi else "phases"


def circle_of(values: Floats, kind: str) -> Circle | None:
    """None unless the values are wrapped phases. Those in degrees or in cycles are known by their jumps."""
    channels = some_channels(values[:SAMPLED_TIMES])
    low, high = np.nanmin(values), np.nanmax(values)
    turn = next((turn for turn in (1.0, *TURNS.values()) if _wraps(channels, turn)), None)
    if turn is None and kind == "phases" and high - low < 1.01 * math.tau:
        turn = math.tau
    return None if turn is None else Circle(turn, -turn / 2 if low < -0.01 * turn else 0.0)


def some_channels(values: Floats) -> list[Floats]:
    """The known values of some that vary, from all over the table."""
    stride = math.ceil(values.shape[1] / SAMPLED_CHANNELS)
    known = [channel[np.isfinite(channel)] for channel in values.T[::stride]]
    return [channel for channel in known if channel.size > 2 and np.ptp(channel) > 0]


def _wraps(channels: list[Floats], turn: float) -> bool:
    """Whether they fill one turn, and move more evenly round a circle than along a line."""
    if not channels:
        return False
    low, high = min(map(np.min, channels)), max(map(np.max, channels))
    if not 0.8 * turn < high - low < 1.01 * turn or min(abs(low), abs(low + turn / 2)) > 0.2 * turn:
        return False
    if turn == 1 and np.mean([(np.abs(x - (low + high) / 2) < 0.25).mean() for x in channels]) < 0.3:
        return False  # pulses that were scaled to run from 0 to 1
    along = around = steadiness = 0.0
    for steps in map(np.diff, channels):
        turned = np.exp(1j * math.tau / turn * steps)
        along += steps.var()
        around += np.angle(turned * turned.mean().conj()).var() * (turn / math.tau) ** 2
        steadiness += abs(turned.mean()) / len(channels)
    return around < 0.4 * along and steadiness > 0.5  # a coarsely sampled cosine reaches 0.4


def _advances(channel: Floats) -> bool:
    """Whether it keeps going one way, as an unwrapped phase does, and unlike a signal that swings or bleaches."""
    if channel[0] > channel[-1] > 0:
        return False
    travel = abs(channel[-1] - channel[0])
    return bool(travel > math.tau and travel > 0.7 * np.abs(np.diff(channel[:: channel.size // 200 + 1])).sum())
