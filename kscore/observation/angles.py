"""A recording that holds the phases themselves."""

import math

import numpy as np

from kscore.errors import InputError
from kscore.observation.doubts import signals_for_phases
from kscore.observation.kernels import unwrap
from kscore.observation.phases import Phases
from kscore.recording import Recording, apparent_kind
from kscore.support import Floats, Mask
from kscore.support.wording import listed

# So many steps may come so near half a turn from the mean step, before whole turns would be miscounted.
NEARLY_HALF_A_TURN = 2.5
MOST_DOUBTFUL_STEPS = 0.005


def given_phases(recording: Recording) -> Phases:
    values = recording.values
    apparent = apparent_kind(values)
    check_radians(values, apparent)
    cautions = [*recording.repairs, *signals_for_phases(values, apparent)]
    phases, is_doubtful = followed(values)
    is_lost = is_doubtful.mean(axis=0) > MOST_DOUBTFUL_STEPS
    if np.ptp(values) > 2 * math.tau and apparent != "signals":  # they come unwrapped
        phases = values
    elif is_lost.any():
        cautions.append(
            "These phases move too far between samples for their turns to be counted, so their frequencies are "
            f"unreliable: {listed(list(np.array(recording.names, object)[is_lost]))}. That does not affect r."
        )
    return Phases(recording.times, phases, recording.names, recording.unit, cautions)


def check_radians(values: Floats, apparent: str) -> None:
    if apparent == "degrees":
        raise InputError(
            "These phases look like degrees, and kscore takes radians: multiply them by π/180. If they are radians "
            "that advance by more than π in a sample, subtract their common rotation."
        )
    span = float(np.ptp(values))
    steps = np.diff(values, axis=0)
    jumps = np.mean(abs(steps) > 0.6 * span)
    wraps_at_span = jumps > 0.002 and abs(np.exp(1j * math.tau / span * steps).mean()) > 0.9
    if wraps_at_span and abs(span / math.tau - 1) > 0.15:
        raise InputError(
            f"These phases seem to start again after {span:.2g}, and kscore takes radians: multiply them by "
            f"2π/{span:.2g}."
        )


def followed(angles: Floats) -> tuple[Floats, Mask]:
    """Unwrapped about their mean rate, and which of the steps are doubtful."""
    steps = np.diff(angles, axis=0)
    rate = float(np.angle(np.exp(1j * steps).mean()))
    rate += math.tau * round((steps.mean() - rate) / math.tau)  # phases that come unwrapped may move any distance
    phases = unwrap(np.array(angles, dtype=float, order="C"), rate)
    return phases, abs(np.diff(phases, axis=0) - rate) > NEARLY_HALF_A_TURN
