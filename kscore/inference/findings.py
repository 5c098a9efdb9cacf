"""What a fit keeps for its plots and its report. The simulations themselves are let go."""

from dataclasses import dataclass

import numpy as np

from kscore.inference.coupling_function import CouplingFunction, measure_function
from kscore.inference.estimation import Estimation
from kscore.inference.verdict import Verdict
from kscore.observation.phases import Phases, examples_of
from kscore.support import Floats


@dataclass(frozen=True, eq=False)
class Findings:
    verdict: Verdict
    phases: Phases
    times: Floats  # of r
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
    recording = source.recording
    examples = {} if source.shown is None else examples_of(source.shown, source.phases)
    phases = Phases(*source.all_phases(), recording.names, recording.unit, (), examples=examples)
    return Findings(verdict, phases, source.times, seen.r, *band, function)
