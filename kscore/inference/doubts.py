"""Features of a recording that the simulations do not imitate."""

import numpy as np

from kscore.support import Floats

# A wave is sharp if this harmonic has a large amplitude. With few samples in a cycle, a smaller one does harm.
SHARP_HARMONIC = 4
SHARP = 0.25
SHARP_IF_COARSE = 0.1
COARSE_SAMPLING = 15


def sharp_wave(waves: Floats, phases: Floats, period: float) -> list[str]:
    """`waves` have a fundamental of amplitude 1, and `period` is in the recording's own samples."""
    amplitude = 2 * abs(np.mean(waves * np.exp(-1j * SHARP_HARMONIC * phases)))
    if amplitude < (SHARP_IF_COARSE if period < COARSE_SAMPLING else SHARP):
        return []
    return [
        "The wave has sharp peaks or edges, which disturb its phase. The noise and K may therefore be too high by more "
        "than their errors, especially with few samples in a cycle."
    ]
