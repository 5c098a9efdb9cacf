"""Which channels are of no use: dead ones, constant ones, and those with too many values missing."""

import numpy as np

from kscore.recording.grid import MOST_MISSING
from kscore.recording.kinds import SAMPLED_CHANNELS, Circle
from kscore.recording.time_units import with_unit
from kscore.support import Floats
from kscore.support.wording import listed

ALWAYS_BRIDGED = 3  # samples in a row


def samples_per_cycle(values: Floats, circle: Circle | None) -> float:
    """Roughly, from the peak of the periodogram. It is weighted by the frequency, so that no drift passes for it."""
    positions = np.arange(len(values))
    power = np.zeros(len(values) // 2 + 1)
    for channel in values.T[:: values.shape[1] // SAMPLED_CHANNELS + 1]:
        known = np.isfinite(channel)
        if known.sum() > 2 and (size := np.ptp(channel[known])) > 0:
            wave = np.cos(2 * np.pi / circle.turn * channel[known]) if circle else channel[known] / size
            wave = np.interp(positions, positions[known], wave)
            spectrum = np.abs(np.fft.rfft(wave - np.linspace(wave[0], wave[-1], wave.size)))[1:] ** 2
            power[1:] += spectrum / (spectrum.sum() or 1)
    return len(values) / max(int((power * np.arange(power.size)).argmax()), 1)


def longest_bridge(cycle: float, count: int) -> int:
    """The most samples in a row that may be missing: a quarter of a cycle, or a twentieth of the recording."""
    return max(ALWAYS_BRIDGED, int(min(cycle / 4, count / 20)))


def longest_run(flags: np.ndarray) -> range:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    return range(*edges[np.diff(edges).argmax()]) if edges.size else range(0)


class Screening:
    """The limits on gaps and on stretches without change, which follow from the length of a cycle."""

    def __init__(self, times: Floats, unit: str, cycle: float, may_rest: bool) -> None:
        self._times = times
        self._unit = unit
        self._longest_gap = longest_bridge(cycle, times.size)
        # Pulses rest at 0 for most of a cycle, and a phase may rest for good in a rotating frame.
        self._longest_rest = times.size if may_rest else max(2 * cycle, times.size / 10, 10)

    def sort(self, values: Floats, names: tuple[str, ...]) -> tuple[list[int], list[str]]:
        """The indices of the channels to keep, and a sentence for each reason to leave some out."""
        kept: list[int] = []
        faulty: dict[str, list[tuple[str, str]]] = {}
        for index, channel in enumerate(np.ascontiguousarray(values.T)):
            if fault := self._fault(channel):
                faulty.setdefault(fault[0], []).append((names[index], fault[1]))
            else:
                kept.append(index)
        return kept, [_report(reason, found) for reason, found in faulty.items()]

    def _fault(self, channel: Floats) -> tuple[str, str] | None:
        """A reason, and where in the channel it shows."""
        missing = np.isnan(channel)
        if missing.all():
            return "with no values", ""
        if (~missing).sum() == 1:
            return "with only one value", ""
        if np.nanmin(channel) == np.nanmax(channel):
            return "with a constant value", ""
        if missing.any() and len(gap := longest_run(missing)) > self._longest_gap:
            return f"with a gap of more than {self._longest_gap} samples", self._span(gap.start, gap.stop - 1)
        if missing.sum() > max(MOST_MISSING * channel.size, ALWAYS_BRIDGED):
            return f"with more than {MOST_MISSING:.0%} of the values missing", ""
        same = channel[1:] == channel[:-1]
        if same.sum() > self._longest_rest and len(rest := longest_run(same)) > self._longest_rest:
            return "that went dead", self._span(rest.start, rest.stop)
        return None

    def _span(self, first: int, last: int) -> str:
        return f"from {with_unit(self._times[first], '')} to {with_unit(self._times[last], self._unit)}"


def _report(reason: str, found: list[tuple[str, str]]) -> str:
    names = [name for name, _ in found]
    where = found[0][1]
    if len(names) == 1:
        return f"Left out 1 channel {reason}: {listed(names)}{where and f', {where}'}."
    return f"Left out {len(names):,} channels {reason}: {listed(names)}{where and f' (the first {where})'}."
