"""The compiled loops over nodes, edges and pairs."""

import numpy as np

from kscore.support import Complexes, Floats, compiled
from kscore.theory.noisy import fokker_planck
from kscore.theory.noisy.fokker_planck import summed_responses

TILE = 32  # a matrix and its transpose are both read in squares that stay in the cache


@compiled(fastmath=True, error_model="numpy")
def descend(p: Floats, Delta: Floats, noise: Floats, depth: int, real: Floats, imag: Floats) -> None:
    """Take each node's continued fraction from `depth` down to a₂/a₁, whose parts start as 0."""
    for m in range(depth, 1, -1):
        for i in range(p.size):
            half = p[i] / 2
            x, y = m * noise[i] + half * real[i], Delta[i] - half * imag[i]
            size = half / (x * x + y * y)
            real[i], imag[i] = size * x, size * y


@compiled(fastmath=True, error_model="numpy")
def add_heard_noise(
    starts: np.ndarray, sources: np.ndarray, weights: Floats, powers: Floats, rates: Complexes, noise: Floats
) -> None:
    """Add ½ Σ_j W_ij² power_j Re 1/(γ_j + conj γ_i), for W in CSR form."""
    for i in range(noise.size):
        heard = 0.0
        for edge in range(starts[i], starts[i + 1]):
            j = sources[edge]
            x, y = rates[j].real + rates[i].real, rates[j].imag - rates[i].imag
            heard += weights[edge] * weights[edge] * powers[j] * x / (x * x + y * y)
        noise[i] += heard / 2


@compiled(inlines=[fokker_planck])
def add_responses(
    p: Floats,
    noise: Floats,
    nu: Floats,
    Delta: Floats,
    ones: Floats,
    depths: np.ndarray,
    order: np.ndarray,
    sums: Complexes,
) -> None:
    """Add each node's A, B, c and t at every ν to `sums`. `Delta` and `depths` repeat a node's value for each ν."""
    for i in range(p.size):
        summed_responses(p[i], noise[i], nu, Delta[i], ones, depths[i], order, order, sums[i])


@compiled(fastmath=True, error_model="numpy")
def relax_pairs(C: np.ndarray, pulled: np.ndarray, k: complex, rates: Complexes, damping: float) -> float:
    """One step of the pair equations in place, where `pulled` is W C. Returns Σ |F_ij|."""
    N = rates.size
    residual = 0.0
    for top in range(0, N, TILE):
        for left in range(0, top + 1, TILE):
            for i in range(top, min(top + TILE, N)):
                for j in range(left, min(left + TILE, i)):
                    both = rates[i] + rates[j].conjugate()
                    F = k * pulled[i, j] + (k * pulled[j, i]).conjugate() - both * C[i, j]
                    x, y = both.real + damping, both.imag
                    size = 1 / (x * x + y * y)
                    C[i, j] += F * complex(size * x, -size * y)
                    C[j, i] = C[i, j].conjugate()
                    residual += np.sqrt(F.real * F.real + F.imag * F.imag)
    return 2 * residual
