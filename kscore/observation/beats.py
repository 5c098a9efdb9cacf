"""Phases from the times of events. A phase gains a whole turn from one event to the next, at a steady rate."""

import math

import numpy as np

from kscore.errors import InputError
from kscore.observation.phases import FEWEST_CYCLES, Phases, Smoothing
from kscore.recording import MOST_VALUES, Events
from kscore.support import Floats
from kscore.support.wording import counted, listed

ROWS_IN_A_CYCLE = 16
LATEST_START = 0.2  # of the usual span. A unit that starts later, or stops as much sooner, would shorten all the others
SKIPPED = 1.7  # usual intervals, from which one has probably lost an event
IRREGULAR = 0.3  # the scatter of the intervals, beside their mean


def event_phases(events: Events) -> Phases:
    units, cautions = _usable(events)
    start = max(times[0] for times in units.values())
    end = min(times[-1] for times in units.values())
    frequencies = np.array([math.tau * (times.size - 1) / np.ptp(times) for times in units.values()])
    period = math.tau / float(np.median(frequencies))
    if end - start < period:
        raise InputError("The units have no cycle in common: each needs events from before and after the same time.")
    grid = np.linspace(start, end, min(round(ROWS_IN_A_CYCLE * (end - start) / period), MOST_VALUES // len(units)) + 1)
    phases = np.column_stack([np.interp(grid, times, math.tau * np.arange(times.size)) for times in units.values()])
    phases -= math.tau * np.floor(phases[0] / math.tau)

    def between_other_events(found: Floats) -> Floats:
        """As if each event came half a cycle later."""
        marks = (np.arange(math.pi, own[-1], math.tau) for own in found.T)
        beats = [(np.interp(turns, own, grid), turns) for turns, own in zip(marks, found.T, strict=True)]
        return np.column_stack([np.interp(grid[edge:-edge], *pair) for pair in beats])

    edge = math.ceil(math.tau / frequencies.min() / (grid[1] - grid[0]))
    smoothing = Smoothing("Knowing a phase only once in a cycle", between_other_events, edge, "less than that")
    cautions = [*events.repairs, *cautions, *_irregularities(units)]
    return Phases(grid, phases, list(units), events.unit, cautions, smoothing, counted_frequencies=frequencies)


def _usable(events: Events) -> tuple[dict[str, Floats], list[str]]:
    given = dict(zip(events.names, events.times, strict=True))
    long = {name: times for name, times in given.items() if times.size > FEWEST_CYCLES}
    units = long
    if long:
        first, last = np.median([times[[0, -1]] for times in long.values()], axis=0)
        period = np.median([np.diff(times).mean() for times in long.values()])
        reach = max(LATEST_START * (last - first), 2 * period)
        units = {name: x for name, x in long.items() if x[0] <= first + reach and x[-1] >= last - reach}
    units = units if len(units) > 1 else long
    lost = {
        f"with fewer than {FEWEST_CYCLES + 1} events": [name for name in given if name not in long],
        "with a much later start or earlier end than the others": [name for name in long if name not in units],
    }
    cautions = [
        f"Left out {counted(len(names), 'unit')} {why}: {listed(names)}." for why, names in lost.items() if names
    ]
    if len(units) < 2:
        raise InputError(" ".join([*cautions, "Synchrony shows between units: give at least 2, with 3 cycles each."]))
    return units, cautions


def _irregularities(units: dict[str, Floats]) -> list[str]:
    intervals = {name: np.diff(times) for name, times in units.items()}
    irregular = [name for name, own in intervals.items() if own.std() > IRREGULAR * own.mean()]
    skipping = [
        name for name, own in intervals.items() if name not in irregular and own.max() > SKIPPED * np.median(own)
    ]
    findings = {
        "These units are too irregular for a phase to say much": irregular,
        "These units seem to skip an event, which makes their frequencies too low": skipping,
    }
    return [f"{words}: {listed(names)}." for words, names in findings.items() if names]
