"""One oscillator in a constant field: the Adler equation dθ/dt = Δ + Im(H e^{−iθ}), solved exactly."""

from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from kscore.errors import TheoryError, finite, finite_array, whole
from kscore.support import Complexes, Floats

# Beat frequencies count as commensurable if their ratio is a fraction with a denominator up to this.
LARGEST_DENOMINATOR = 1000


def adler(t: ArrayLike, H: ArrayLike, Delta: ArrayLike, sigma: ArrayLike) -> Complexes:
    """Solve the Adler equation ``dθ/dt = Δ + Im(H exp(−iθ))`` of one oscillator in a constant field H.

    The oscillator locks if ``|Δ| ≤ |H|``, and drifts otherwise. The arguments broadcast against each other.

    Parameters
    ----------
    t
        The times, in the inverse unit of the frequencies.
    H
        The complex field, in the unit of the frequencies.
    Delta
        The detuning Δ: the oscillator's natural angular frequency in the frame of the field.
    sigma
        The initial value σ = exp(iθ(0)), a complex number of length 1.

    Returns
    -------
    numpy.ndarray
        exp(iθ(t)). Omel'chenko and Gottwald call it W, or W0 where ``|Δ| = |H|``.

    Raises
    ------
    InputError
        If a value is not finite, or ``t`` or ``Delta`` is complex.

    Notes
    -----
    With ``ξ² = Δ² − |H|²``, C = cos(ξt/2) and S = sin(ξt/2)/ξ, the solution is::

        W = ((C + iΔS) σ + H S) / (conj(H) S σ + C − iΔS)

    This form loses no digits as ξ → 0. For a locked oscillator, C and S are divided by C to prevent overflow.

    Examples
    --------
    A locked oscillator comes to rest where sin θ = Δ/H.

    >>> print(ks.adler(t=50, H=1, Delta=0.5, sigma=1).imag.round(3))
    0.5
    """
    t = finite_array("t", t)
    Delta = finite_array("Delta", Delta)
    H = _complex("H", H)
    sigma = _complex("sigma", sigma)
    square = (np.abs(Delta) - np.abs(H)) * (np.abs(Delta) + np.abs(H))
    rate = np.sqrt(np.abs(square))
    angle = rate * t / 2
    divisor = np.where(rate > 0, rate, 1)
    C = np.where(square > 0, np.cos(angle), 1)
    S = np.where(rate > 0, np.where(square > 0, np.sin(angle), np.tanh(angle)) / divisor, t / 2)
    above, below = (C + 1j * Delta * S) * sigma + H * S, H.conj() * S * sigma + C - 1j * Delta * S
    # Both vanish for a start exactly on the repelling fixed point, which stays where it is.
    return np.where(below == 0, sigma, above / np.where(below == 0, 1, below))[()]


def adler_harmonics(H: complex, Delta: float, sigma: complex, count: int = 32) -> tuple[float, Complexes]:
    """Expand a drifting oscillator's motion in a constant field as ``exp(iθ(t)) = Σ c_n exp(inξt)``.

    Parameters
    ----------
    H, Delta, sigma
        The field, the detuning and the initial value, as for :func:`adler`, but one number each.
    count
        The highest harmonic n, from 1 to 1,000,000.

    Returns
    -------
    xi : float
        The angular beat frequency ``ξ = ±√(Δ² − |H|²)``, with the sign of Δ.
    c : numpy.ndarray
        The complex coefficients for n = 0 to ``count``.

    Raises
    ------
    InputError
        If a value is not finite, or ``count`` is out of range.
    TheoryError
        If ``|Δ| ≤ |H|``, so that the oscillator is locked.

    Examples
    --------
    >>> xi, c = ks.adler_harmonics(H=3, Delta=5, sigma=1, count=2)
    >>> print(xi, abs(c).round(3))
    4.0 [0.333 0.889 0.296]
    """
    xi, mean, first, ratio = _expansion(H, Delta, sigma)
    return xi, np.concatenate([[mean], first * ratio ** np.arange(whole("count", count, 1, 10**6))])


def adler_covariance(
    tau: ArrayLike, H: complex, one: tuple[float, complex], other: tuple[float, complex], pseudo: bool = False
) -> Complexes:
    """Compute the time-averaged covariance of two drifting oscillators j and k in the same constant field.

    This is the average of ``exp(iθ_j(t)) exp(−iθ_k(t + τ))`` minus the product of the two means. Only harmonics of
    equal frequency contribute, so it is 0 unless the ratio of the beat frequencies is a fraction. Denominators up
    to 1000 count.

    Parameters
    ----------
    tau
        One or more time lags, in the inverse unit of the frequencies.
    H
        The complex field, as for :func:`adler`.
    one, other
        The oscillators j and k, each as a pair (Δ, σ) of its detuning and its initial value.
    pseudo
        Whether to compute the pseudo-covariance, whose second factor is ``exp(+iθ_k(t + τ))``.

    Returns
    -------
    numpy.ndarray
        Dimensionless complex values, in the shape of ``tau``.

    Raises
    ------
    InputError
        If a value is not finite.
    TheoryError
        If either oscillator is locked.

    Examples
    --------
    >>> rogue = (5, 1)
    >>> print(ks.adler_covariance(0, H=3, one=rogue, other=rogue).real.round(3))
    0.889
    """
    tau = finite_array("tau", tau)
    (xi_j, _, first_j, ratio_j), (xi_k, _, first_k, ratio_k) = _expansion(H, *one), _expansion(H, *other)
    if pseudo:
        xi_k = -xi_k
    else:
        first_k = first_k.conjugate()
        ratio_k = ratio_k.conjugate()
    resonance = Fraction(xi_j / xi_k).limit_denominator(LARGEST_DENOMINATOR)
    if resonance <= 0 or abs(resonance - xi_j / xi_k) > 1e-12 * resonance:
        return np.zeros(tau.shape, complex)[()]
    m, n = resonance.as_integer_ratio()
    wave = np.exp(-1j * m * xi_k * tau)
    lowest = first_j * ratio_j ** (n - 1) * first_k * ratio_k ** (m - 1)
    return lowest * wave / (1 - ratio_j**n * ratio_k**m * wave)


def summed_covariance(p: float, detuning: Floats, tau: Floats) -> Complexes:
    """The mean of the oscillators' own covariances in the constant field p, to which only rogues contribute."""
    count = detuning.size
    detuning = detuning[np.abs(detuning) > p] if p else detuning
    xi = np.sign(detuning) * np.sqrt(detuning**2 - p**2)
    eta = (p / (detuning + xi)) ** 2 if p else 0.0
    waves = (np.exp(-1j * xi * lag) for lag in tau.flat)
    sums = [((1 - eta) ** 2 * wave / (1 - eta * wave)).sum() for wave in waves]
    return (np.array(sums, complex).reshape(tau.shape) / count)[()]


def _expansion(H: complex, Delta: float, sigma: complex) -> tuple[float, complex, complex, complex]:
    """ξ, c_0, c_1 and the ratio c_{n+1}/c_n."""
    H = complex(_complex("H", H))
    Delta = finite("Delta", Delta)
    sigma = complex(_complex("sigma", sigma))
    if abs(Delta) <= abs(H):
        raise TheoryError(f"|Delta| = {abs(Delta):g} ≤ |H| = {abs(H):g}: a locked oscillator has no harmonics.")
    xi = float(np.copysign(np.sqrt((Delta - abs(H)) * (Delta + abs(H))), Delta))
    shared = (1j * sigma + H / (Delta + xi)) / (1j * H.conjugate() * sigma + Delta + xi)
    return xi, 1j * H / (Delta + xi), -2j * xi * shared, H.conjugate() * shared


def _complex(name: str, values: ArrayLike) -> Complexes:
    array = np.asarray(values)
    return finite_array(name, array.real) + 1j * finite_array(name, array.imag)
