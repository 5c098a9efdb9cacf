"""R(τ) from the correlations at equal times, by following them forward under the closure's own linear equations.

The lines alone have the right total power, but they put the feedback at the wrong frequencies. This module finds
what has to be added to them. It works with the Laplace transform in τ, on a line a little off the real frequencies.
"""

from dataclasses import replace

import numpy as np

from kscore.support import Complexes
from kscore.theory.all_to_all.feedback import Feedback, Instant, starred
from kscore.theory.curves import TABULATED_LAGS
from kscore.theory.draw.closure import Correlations, Modes, applied, field_gains
from kscore.theory.draw.lines import rows_of
from kscore.theory.draw.population import DrawPopulation
from kscore.theory.numerics.poles import pole_sums

# The transform is sampled, so the result repeats at twice the longest lag. It is damped by this exponent until then.
DECAY = 6.0


def correction(
    population: DrawPopulation,
    K: float,
    lam: float,
    modes: Modes,
    found: Correlations,
    dephasing: float,
    interval: float,
) -> Complexes:
    """What the lines lack of R and of the pseudo-covariance, over N, at lags that are `interval` apart."""
    count = TABULATED_LAGS
    at_modes = Feedback(population, Instant(K, lam), population.xi)
    widths = dephasing + (modes.senses * found.field).sum(axis=0).conj()
    period = 2 * count * interval
    damping = DECAY / period
    responding = replace(population, widths=widths[: population.xi.size], damping=damping)
    loop = Feedback(responding, Instant(K, lam), 2 * np.pi / period * (np.arange(count) + 0.5))
    A, B = loop.rogues
    rogue_response = np.array([[A, -B], [-starred(B), starred(A)]])
    gains = field_gains(at_modes)
    zeta_row = rows_of(loop)[1]
    transforms = []
    for row, with_modes in zip(rows_of(at_modes)[1:], _zeta_with_modes(at_modes, found), strict=True):
        direct = (row * modes.sources).sum(axis=0)
        echo = (row * found.driven).sum(axis=0)
        lines = (modes.sources + found.driven) * direct.conj() + modes.sources * echo.conj()
        of_lines = pole_sums(loop.nu, modes.nu, dephasing + damping, np.concatenate([lines, applied(gains, lines)]))
        free = pole_sums(loop.nu, modes.nu, widths + damping, modes.sources * with_modes.conj())
        transforms.append((zeta_row * (free + applied(rogue_response, of_lines[2:]) - of_lines[:2])).sum(axis=0))
    ahead, behind = np.split(np.array(transforms), 2, axis=1)
    waves = np.fft.ifft(np.concatenate([ahead, behind[:, ::-1]], axis=1))[:, :count] / interval
    waves *= np.exp((damping + 1j * np.pi / period) * interval * np.arange(count))
    return np.stack([waves[0].conj(), waves[1]])


def _zeta_with_modes(loop: Feedback, found: Correlations) -> Complexes:
    """The correlations of ζ and of conj ζ with each mode. The locked oscillators' part is δZ less the sources."""
    total = found.field / np.stack([loop.k, loop.k_star])
    if not loop.r:
        return total
    Z_c = loop.population.cluster_field
    locked = total - found.sources
    turn = loop.r * (locked[0] / Z_c - locked[1] / Z_c.conjugate()) / 2
    return total + np.array([[-loop.direction], [1 / loop.direction]]) * turn
