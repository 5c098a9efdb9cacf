"""Which oscillators are locked, from their phases alone."""

import math

import numpy as np

from kscore.estimators.cluster import is_steady
from kscore.observation.kernels import unwrap
from kscore.support import Complexes, Floats, Mask


def find_cluster(phases: Floats, Z: Complexes) -> tuple[Mask, float]:
    """Those that never slip against Z or that have a place of rest beside it, and the turn of Z in one sample."""
    usual = float(np.median(phases[-1] - phases[0])) / (len(phases) - 1)
    r = np.abs(Z)
    if not is_steady(r.mean(), r.var()) or not r.any():
        return np.zeros(phases.shape[1], bool), usual
    angle = unwrap(np.angle(Z)[:, None].copy(), usual)
    relative = phases - angle
    locked = np.ptp(relative, axis=0) < math.tau
    locked[~locked] = _can_rest(relative[:, ~locked])
    return locked, float(angle[-1, 0] - angle[0, 0]) / (len(phases) - 1)


def _can_rest(relative: Floats) -> Mask:
    """Whether the mean speed, as a + b cos φ + c sin φ, is 0 somewhere. Noise makes even such an oscillator slip."""
    angles = relative[:-1]
    terms = np.array([np.ones_like(angles), np.cos(angles), np.sin(angles)])
    squares = np.einsum("jti,kti->ijk", terms, terms)
    products = np.einsum("jti,ti->ij", terms, np.diff(relative, axis=0))
    a, b, c = (np.linalg.pinv(squares) @ products[..., None])[..., 0].T
    return abs(a) <= np.hypot(b, c)
