"""What a fit keeps for its plots and its report. The simulations themselves are let go."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.inference.coupling_function import CouplingFunction, measure_function
from kscore.inference.estimation import Estimation
from kscore.inference.verdict import Verdict
from kscore.support import Floats

EXAMPLES = 3


@dataclass(frozen=True, eq=False)
class Findings:
    verdict: Verdict
    all_times: Floats
    all_phases: Floats
    examples: dict[int, Floats]  # by column: a few signals with an amplitude of about 1. Phases come without any
    times: Floats  # of the examples and of r
    r: Floats
    simulated_r: Floats
    simulated_r_scatter: Floats
    function: CouplingFunction  # in the recording's unit of time


def findings_of(estimation: Estimation, verdict: Verdict) -> Findings:
    source = estimation.recorded.source
    seen = estimation.seen
    simulated = estimation.simulated
    function = measure_function(estimation.recorded, seen.harmonics, np.array([one.harmonics for one in simulated]))
    function = CouplingFunction(function.differences, *np.array(function[1:]) / source.interval)
    paths = np.array([one.r for one in simulated])
    band = paths.mean(axis=0), paths.std(axis=0, ddof=1)
    shown = source.shown
    examples = {} if shown is None else {i: shown[:, i].copy() for i in slow_middle_fast(seen.frequencies)}
    return Findings(verdict, *source.all_phases(), examples, source.times, seen.r, *band, function)


def slow_middle_fast(frequencies: Floats) -> list[int]:
    """Columns that stand for the rest."""
    order = np.argsort(frequencies)
    count = min(EXAMPLES, frequencies.size)
    return [int(order[math.floor((k + 0.5) / count * order.size)]) for k in range(count)]
