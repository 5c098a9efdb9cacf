"""The feedback loop of the pulse, and the spectra of ζ that follow from it."""

from functools import lru_cache, partial

import numpy as np

from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.feedback import mirrored, starred
from kscore.theory.all_to_all.stability import half_turns
from kscore.theory.curves import SmoothCurves
from kscore.theory.neurons.population import Neurons
from kscore.theory.noiseless.ages import Ages, delivered
from kscore.theory.numerics.quadrature import approximate

TOLERANCE = 2e-4
MOST_PANELS = 400


def _loop(neurons: Neurons, K: float, nu: Floats) -> tuple[Complexes, Complexes]:
    """χ and the determinant, at `nu` and then at its negatives."""
    chi = neurons.susceptibility(np.concatenate([nu, -nu]))
    return chi, 1 + K * (chi + starred(chi)) / 2


def is_stable(neurons: Neurons, K: float) -> bool:
    edges = neurons.spectral_edges()
    nu = np.append(np.union1d(edges, (edges[1:] + edges[:-1]) / 2), 100 * (edges[-1] + abs(K))) + 1e-7
    return half_turns(lambda nu: np.angle(_loop(neurons, K, nu)[1][: nu.size]), nu) == 0


@lru_cache(maxsize=128)
def least_damping(neurons: Neurons, K: float) -> float:
    """The determinant's smallest size. A zero beside the neurons' own frequencies is a rhythm that never dies down."""
    edges = neurons.spectral_edges()
    top = 2 * np.sqrt(max(float(neurons.g.quantile(0.99)) + neurons.shift, 1))
    nu = np.union1d(edges, np.linspace(0, 2 * top, 400)) + 1e-7
    return float(np.abs(_loop(neurons, K, nu)[1]).min())


@lru_cache(maxsize=128)
def solve(neurons: Neurons, K: float, is_settled: bool, ages: Ages | None) -> SmoothCurves:
    """With K = 0, this is the paper's method."""
    rows = partial(_rows, neurons, K, is_settled, ages)
    return SmoothCurves(rows, approximate(rows, neurons.spectral_edges(), TOLERANCE, MOST_PANELS, enough=0.03))


def _rows(neurons: Neurons, K: float, is_settled: bool, ages: Ages | None, nu: Floats) -> Complexes:
    both = np.concatenate([nu, -nu])
    chi, det = _loop(neurons, K, nu) if K else (np.zeros(both.size, complex), np.ones(both.size, complex))
    current = -K / 2 / det  # the δI that a unit of noise causes, or of its conjugate
    beats = neurons.beats(both)
    spectrum = beats[0] + beats[1]
    if is_settled:
        gain = np.pi * beats[2] * 8j / (2 + np.abs(both)) ** 2 * current
        spectrum = delivered(beats[None], np.array([[gain, gain]]), np.ones(1), ages)[0]
    noise = np.array([spectrum, mirrored(spectrum)])
    zeta = np.array([1 + chi * current, chi * current])
    conjugate = np.array([starred(chi) * current, 1 + starred(chi) * current])
    direction = np.exp(1j * np.angle(neurons.Z))
    radial = (zeta / direction + conjugate * direction) / 2
    products = np.abs(zeta) ** 2, zeta * conjugate.conj(), np.abs(radial) ** 2
    return np.reshape([(product * noise).sum(axis=0) for product in products], (6, nu.size))
