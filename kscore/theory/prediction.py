"""V, R(τ) and the spectrum of ζ, as each theory predicts them."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kscore.dynamics import coupling_of, groups_of, reference_of
from kscore.errors import LARGEST_SEED, TheoryError, finite_array, positive, whole
from kscore.estimators.averages import Source
from kscore.model import SAMPLE_INTERVAL, Model, fixed_size, model_rows, time_scale
from kscore.support import Complexes, Floats, core_of, html_table
from kscore.theory.curves import Curves
from kscore.theory.numerics.synthesis import gaussian_process
from kscore.theory.onset import uncoupled_r
from kscore.theory.state import State, expected_rogues
from kscore.trace import Origin, Trace

if TYPE_CHECKING:
    import pandas as pd

THEORIES = ("bare", "response", "settled", "daido", "draw")
RAYLEIGH_VARIANCE = 1 - math.pi / 4
ROUGH_CURVES = "rough curves"
MOST_SAMPLES = 20_000_000


class Details(NamedTuple):
    """What lies behind a Prediction, with frequencies in multiples of `unit`."""

    curves: Curves
    diffusion: Callable[[], float] | str  # gives N·D_φ, or says why there is none
    no_zeta: str = ""  # why there is no ζ, if so
    cluster_field: complex = 0  # Z_c, in the frame where Z points along −i e^{iλ}
    unit: float = 1.0
    mean_r: Callable[[int], float] | None = None  # at a given N, where it is neither r∞ nor the Rayleigh law's
    spans_onset: bool = False  # whether V comes from a law that stays finite at the onset
    limits: tuple[str, ...] = ()  # those that hold for any run
    coherences: Floats | None = None  # of a network's nodes
    mean_angle: float | None = None  # of Z in the frame of ζ, where `cluster_field` does not tell it
    populations: dict[str, Floats] | None = None  # columns


@dataclass(frozen=True, eq=False)
class Prediction:
    """One theory's fluctuations about one stationary state, from :func:`predict` or :func:`assess`.

    With noise there are two cases in which V is predicted but ζ is not: at the onset, and in a cluster so weak that
    no oscillator is locked. The methods that describe ζ then raise a :class:`TheoryError`. They also do on a
    network, where the theory gives V, ``mean_r`` and ``nodes``.

    Attributes
    ----------
    model
        The model that the prediction is for.
    theory
        ``"bare"``, ``"response"``, ``"settled"``, ``"daido"`` or ``"draw"``.
    state
        The stationary state about which the order parameter fluctuates.
    V
        The scaled variance of the order parameter, V = N · var r. It is dimensionless.

    Examples
    --------
    >>> p = ks.predict(ks.Model(K=4, lam=np.pi / 4), "bare")
    >>> round(p.V, 3), round(p.mean_r(N=1000), 2)
    (0.041, 0.88)
    >>> p.covariance([0, 0.5, 1]).shape
    (3,)
    >>> p.sample_trace(100, N=1000, seed=0)
    Trace(1000 samples from t = 0.1 to 100, N=1000)
    """

    model: Model
    theory: str
    state: State
    V: float
    __core__: Details = field(repr=False)

    @property
    def nodes(self) -> "pd.DataFrame | None":
        """On a network, a DataFrame with a row for each node, by label. With all-to-all coupling it is None.

        Its column ``coherence`` predicts that of ``Estimate.nodes``, the size of the mean of exp(i(ψ − arg Z)).
        """
        coherences = self.__core__.coherences
        return None if coherences is None else coupling_of(self.model).node_table(self.model, {"coherence": coherences})

    @property
    def populations(self) -> "pd.DataFrame | None":
        """With several populations, a DataFrame with a row for each, by name. Otherwise it is None.

        ``r`` is each one's r∞, and ``V`` predicts that of ``Estimate.populations``. V is NaN for a population whose
        cluster is too small beside its fluctuations, with N·r² below 25.
        """
        columns = self.__core__.populations
        return None if columns is None else groups_of(self.model).table(columns)

    def covariance(self, tau: ArrayLike) -> Complexes:
        """Return the predicted covariance R(τ) = ⟨ζ(t) conj ζ(t + τ)⟩ = ∫ S(ν) exp(−iντ) dν.

        Parameters
        ----------
        tau
            One or more time lags of either sign, in the inverse unit of the frequencies.

        Returns
        -------
        numpy.ndarray
            Dimensionless complex values, in the shape of ``tau``.

        Raises
        ------
        TheoryError
            If ζ is not predicted.
        """
        self._check_zeta()
        tau = finite_array("tau", tau)
        values = self.__core__.curves.covariance(self._unit_lags(tau)).reshape(tau.shape)
        return np.where(tau < 0, values.conj(), values)[()]

    def pseudo_covariance(self, tau: ArrayLike) -> Complexes:
        """Return the predicted pseudo-covariance ⟨ζ(t) ζ(t + τ)⟩.

        It is taken in the frame where ``Z_c``, the locked oscillators' part of Z, is real and positive.

        Parameters
        ----------
        tau
            One or more time lags of either sign, in the inverse unit of the frequencies.

        Returns
        -------
        numpy.ndarray
            Dimensionless complex values, in the shape of ``tau``.

        Raises
        ------
        TheoryError
            If ζ is not predicted.
        """
        self._check_zeta()
        tau = finite_array("tau", tau)
        return self.__core__.curves.pseudo_covariance(self._unit_lags(tau)).reshape(tau.shape)[()]

    def spectrum(self, nu: ArrayLike) -> Floats:
        """Return the predicted power spectrum S(ν) of ζ, whose integral is R(0).

        Parameters
        ----------
        nu
            One or more angular frequencies, counted from the cluster's frequency, or from the centre of the
            distribution if there is no cluster.

        Returns
        -------
        numpy.ndarray
            S(ν), in units of time.

        Raises
        ------
        TheoryError
            If ζ is not predicted.
        """
        self._check_zeta()
        nu = finite_array("nu", nu)
        unit = self.__core__.unit
        return self.__core__.curves.spectrum(nu.ravel() / unit).reshape(nu.shape) / unit

    def mean_r(self, N: int) -> float:
        """Return the predicted time average of r.

        Parameters
        ----------
        N
            The number of oscillators.

        Returns
        -------
        float
            r∞, or without a cluster the mean of a Rayleigh distribution, √(π R(0)/N)/2. Near the onset it passes from
            the one to the other at a height that depends on N, and is never below that of uncoupled oscillators.

        Raises
        ------
        InputError
            If the model has a network, and N is not its size.
        TheoryError
            If N is so small that the predicted fluctuations would put r above 1.
        """
        N = whole("N", fixed_size(self.model, N), 1, 2**63)
        if self.__core__.mean_r:
            return self.__core__.mean_r(N)
        if self.state.r:
            return max(self.state.r, uncoupled_r(N))
        power = 1.0 if self.theory == "daido" else self.V / RAYLEIGH_VARIANCE
        if power > N + 1e-6:
            raise TheoryError(f"R(0) = {power:.3g} would put r above 1 at N = {N}: the theory needs a far larger N.")
        return math.sqrt(math.pi * power / N) / 2

    def phase_diffusion(self, N: int) -> float:
        """Return the predicted diffusion coefficient D_φ of arg Z, whose variance grows as 2 D_φ t.

        Parameters
        ----------
        N
            The number of oscillators.

        Returns
        -------
        float
            D_φ, in rad² per unit of time.

        Raises
        ------
        TheoryError
            Unless this is a ``"response"`` prediction for a cluster with noise and all-to-all coupling.
        """
        N = whole("N", N, 1, 2**63)
        diffusion = self.__core__.diffusion
        if isinstance(diffusion, str):
            raise TheoryError(diffusion)
        return diffusion() * self.__core__.unit / N

    def sample(self, duration: float, every: float | None = None, seed: int = 0) -> Complexes:
        """Draw a Gaussian process with the predicted covariance and pseudo-covariance, as a stand-in for ζ(t).

        Parameters
        ----------
        duration
            The length of the series, in the inverse unit of the frequencies.
        every
            The time between samples, by default 0.1/width.
        seed
            The seed of the random numbers.

        Returns
        -------
        numpy.ndarray
            The complex samples of ζ.

        Raises
        ------
        InputError
            If there would be no samples, or more than 20 million.
        TheoryError
            If ζ is not predicted.
        """
        self._check_zeta()
        every = SAMPLE_INTERVAL * time_scale(self.model) if every is None else positive("every", every)
        count = whole("duration / every", round(positive("duration", duration) / every), 1, MOST_SAMPLES)
        random = np.random.default_rng(whole("seed", seed, 0, LARGEST_SEED))
        return gaussian_process(self.__core__.curves.table, count, every * self.__core__.unit, random)

    def sample_trace(self, duration: float, N: int, every: float | None = None, seed: int = 0) -> Trace:
        """Draw the process of ``sample``, and turn it into the order parameter of N oscillators.

        Z is its mean plus ζ/√N, so N · var r is the predicted V as long as the fluctuations are small compared with
        r∞. Z rotates at Ω∞. Where phase diffusion is predicted, an independent random walk is added to its angle.

        Parameters
        ----------
        duration, every, seed
            As for ``sample``.
        N
            The number of oscillators. The cost does not depend on it.

        Returns
        -------
        Trace
            The arrays ``t``, ``Z``, ``r`` and ``zeta``, without phases.

        Raises
        ------
        InputError
            If there would be no samples, or more than 20 million.
        TheoryError
            If ζ is not predicted, or R(0) > N/4, so that r could pass 1.
        """
        N = whole("N", N, 2, 2**63)
        model = self.model
        state = self.state
        every = SAMPLE_INTERVAL * time_scale(model) if every is None else positive("every", every)
        zeta = self.sample(duration, every, seed)
        power = self.covariance(0).real
        if power > N / 4:
            raise TheoryError(f"R(0) = {power:.3g} would carry r past 1 at N = {N}: the stand-in needs a larger N.")
        # ζ is seen from Z_c, and a phase lag puts the mean of Z at an angle to that.
        beside_cluster = model.lam - math.pi / 2 - cmath.phase(self.__core__.cluster_field)
        mean = cmath.rect(state.r, beside_cluster if self.__core__.mean_angle is None else self.__core__.mean_angle)
        t = every * np.arange(1.0, zeta.size + 1)
        modified = mean + zeta / math.sqrt(N)
        frame = groups_of(model).center if state.Omega is None else state.Omega
        reference = reference_of(model)
        angle = reference.angle(t, 0) if reference else t * frame
        if callable(self.__core__.diffusion):
            spread = math.sqrt(2 * self.phase_diffusion(N) * every)
            angle += np.cumsum(np.random.default_rng([int(seed), 1]).normal(0, spread, t.size))
        rogues = expected_rogues(model, state, N, "equiprobable")
        turned = np.exp(1j * angle)
        origin = Origin(Source(model, np.zeros(0), "random"), turned, frame)
        return Trace(model, N, t, modified * turned, np.abs(modified), zeta, None, rogues, __core__=origin)

    def _repr_html_(self) -> str:
        rows = {"V": self.V, "r∞": self.state.r, "Ω∞": self.state.Omega}
        return html_table(f"Prediction: {self.theory}", rows | model_rows(self.model))

    def __repr__(self) -> str:
        return (
            f"Prediction(theory={self.theory!r}, V={self.V:.5g}, r={self.state.r:.5g}, "
            f"K={self.model.K:.5g}, lam={self.model.lam:.5g}, noise={self.model.noise:.5g})"
        )

    def _check_zeta(self) -> None:
        if self.__core__.no_zeta:
            raise TheoryError(self.__core__.no_zeta)

    def _unit_lags(self, tau: Floats) -> Floats:
        return np.abs(tau).ravel() * self.__core__.unit


def has_zeta(prediction: Prediction) -> bool:
    return not core_of(prediction).no_zeta


def spans_onset(prediction: Prediction) -> bool:
    return core_of(prediction).spans_onset


def has_rough_curves(prediction: Prediction) -> bool:
    """Whether R(τ) may be off by more than 15% of R(0)."""
    return ROUGH_CURVES in core_of(prediction).limits
