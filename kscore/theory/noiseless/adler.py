"""One oscillator in a constant field: the Adler equation dθ/dt = Δ + Im(H e^{−iθ}), solved exactly."""

from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from kscore.errors import TheoryError, finite, finite_array, whole
from kscore.support import Complexes, Floats

# Beat frequencies count as commensurable if their ratio is a fraction with a denominator up to this.
LARGEST_DENOMINATOR = 1000


def adler(t: ArrayLike, H: ArrayLike, Delta: ArrayLike, sigma: ArrayLike) -> Complexes:
    """e^{iθ(t)} for e^{iθ(0)} = σ: the paper's W, and its W0 where |Δ| = |H|. The arguments broadcast.

    With ξ² = Δ² − |H|², C = cos(ξt/2) and S = sin(ξt/2)/ξ,

        W = ((C + iΔS) σ + H S) / (conj(H) S σ + C − iΔS),

    which does not cancel as ξ → 0. For a locked oscillator, dividing by C keeps it from overflowing.
    """
    t, Delta = finite_array("t", t), finite_array("Delta", Delta)
    H, sigma = _complex("H", H), _complex("sigma", sigma)
    square = (np.abs(Delta) - np.abs(H)) * (np.abs(Delta) + np.abs(H))
    rate = np.sqrt(np.abs(square))
    angle, divisor = rate * t / 2, np.where(rate > 0, rate, 1)
    C = np.where(square > 0, np.cos(angle), 1)
    S = np.where(rate > 0, np.where(square > 0, np.sin(angle), np.tanh(angle)) / divisor, t / 2)
    above, below = (C + 1j * Delta * S) * sigma + H * S, H.conj() * S * sigma + C - 1j * Delta * S
    # Both vanish for a start exactly on the repelling fixed point, which stays where it is.
    return np.where(below == 0, sigma, above / np.where(below == 0, 1, below))[()]


def adler_harmonics(H: complex, Delta: float, sigma: complex, count: int = 32) -> tuple[float, Complexes]:
    """The signed beat frequency ξ and the c_n of e^{iθ(t)} = Σ c_n e^{inξt}, n = 0 … count, for a rogue."""
    xi, mean, first, ratio = _expansion(H, Delta, sigma)
    return xi, np.concatenate([[mean], first * ratio ** np.arange(whole("count", count, 1, 10**6))])


def adler_covariance(
    tau: ArrayLike, H: complex, one: tuple[float, complex], other: tuple[float, complex], pseudo: bool = False
) -> Complexes:
    """The time-averaged covariance of e^{iθ_j(t)} and e^{−iθ_k(t + τ)}, for two rogues given as (Δ, σ).

    With `pseudo`, the second factor is e^{+iθ_k}. Only harmonics of equal frequency contribute, so
    the result is 0 unless the beat frequencies are commensurable.
    """
    tau = finite_array("tau", tau)
    (xi_j, _, first_j, ratio_j), (xi_k, _, first_k, ratio_k) = _expansion(H, *one), _expansion(H, *other)
    if pseudo:
        xi_k = -xi_k
    else:
        first_k, ratio_k = first_k.conjugate(), ratio_k.conjugate()
    resonance = Fraction(xi_j / xi_k).limit_denominator(LARGEST_DENOMINATOR)
    if resonance <= 0 or abs(resonance - xi_j / xi_k) > 1e-12 * resonance:
        return np.zeros(tau.shape, complex)[()]
    m, n = resonance.as_integer_ratio()
    wave = np.exp(-1j * m * xi_k * tau)
    lowest = first_j * ratio_j ** (n - 1) * first_k * ratio_k ** (m - 1)
    return lowest * wave / (1 - ratio_j**n * ratio_k**m * wave)


def summed_covariance(p: float, detuning: Floats, tau: Floats) -> Complexes:
    """The mean of the oscillators' own covariances in the constant field p, to which only rogues contribute."""
    count, detuning = detuning.size, detuning[np.abs(detuning) > p] if p else detuning
    xi = np.sign(detuning) * np.sqrt(detuning**2 - p**2)
    eta = (p / (detuning + xi)) ** 2 if p else 0.0
    waves = (np.exp(-1j * xi * lag) for lag in tau.flat)
    sums = [((1 - eta) ** 2 * wave / (1 - eta * wave)).sum() for wave in waves]
    return (np.array(sums, complex).reshape(tau.shape) / count)[()]


def _expansion(H: complex, Delta: float, sigma: complex) -> tuple[float, complex, complex, complex]:
    """ξ, c_0, c_1 and the ratio c_{n+1}/c_n."""
    H, Delta, sigma = complex(_complex("H", H)), finite("Delta", Delta), complex(_complex("sigma", sigma))
    if abs(Delta) <= abs(H):
        raise TheoryError(f"|Delta| = {abs(Delta):g} ≤ |H| = {abs(H):g}: a locked oscillator has no harmonics.")
    xi = float(np.copysign(np.sqrt((Delta - abs(H)) * (Delta + abs(H))), Delta))
    shared = (1j * sigma + H / (Delta + xi)) / (1j * H.conjugate() * sigma + Delta + xi)
    return xi, 1j * H / (Delta + xi), -2j * xi * shared, H.conjugate() * shared


def _complex(name: str, values: ArrayLike) -> Complexes:
    array = np.asarray(values)
    return finite_array(name, array.real) + 1j * finite_array(name, array.imag)
