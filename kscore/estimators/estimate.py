"""What a run has measured so far."""

import cmath
import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy  # loads each part on first use
from numpy.typing import ArrayLike

from kscore.dynamics import coupling_of, groups_of, has_spikes, reference_of, values_of
from kscore.errors import InputError, finite_array
from kscore.estimators.averages import OBSERVED, Averages
from kscore.estimators.blocks import Statistic
from kscore.estimators.cluster import is_steady
from kscore.estimators.lags import smoothed_spectrum
from kscore.estimators.observer import R
from kscore.model import Model, frequency_scale, model_rows
from kscore.networks import Network
from kscore.support import Complexes, Floats, core_of, html_table

if TYPE_CHECKING:
    import pandas as pd

# Standard errors in the half-width of a 95% interval: Student's t for about 25 blocks.
ERRORS_IN_95 = 2.06
# With every oscillator locked, a variance of r below this is rounding noise in either precision.
ROUNDING_VARIANCE = 1e-12
SCALARS = ["N", "sampling", "transient", "duration", "settled", "rogues", "Omega"]
SCALARS += [f"{name}{ending}" for name in ("mean_r", "V", "binder", "phase_diffusion") for ending in ("", "_error")]
FURTHER_SCALARS = ["entrained", "entrained_phase", "firing_rate"]
RARE_SLIPS = 0.01  # in widths: the beat against a drive that still counts as none
PREFERRED = 0.5  # the mean of Z, seen from the drive, as a share of the mean of r
LESS_THAN_A_ROGUE = 1e-5  # N² var r. One oscillator that drifts gives about 1/2


@dataclass(frozen=True, eq=False)
class Estimate:
    """The time averages of a run, from :func:`measure`, :meth:`Run.estimate`, a Trace or an Observation.

    Each name that ends in ``_error`` gives one standard error, which allows for autocorrelation and is infinite
    while the run is too short to tell. For a complex quantity, the real and imaginary parts of the error belong to
    the real and imaginary parts of the quantity. Times are in the inverse unit of the frequencies.

    Attributes
    ----------
    model
        The model that was simulated. An observation has none, and here holds a stand-in without coupling.
    N
        The number of oscillators.
    sampling
        How the frequencies were chosen: ``"equiprobable"``, ``"random"``, ``"measured"`` if they were given, or
        ``"observed"``.
    transient
        The time at which measuring began.
    rogues
        The number of oscillators that drift instead of locking. It equals N if there is no cluster. For θ-neurons, it
        counts those that spike.

    Examples
    --------
    >>> e = ks.measure(ks.Model(K=4, lam=np.pi / 4), N=100, duration=1000, seed=0)
    >>> print(f"V = {e.V:.2f}, mean r = {e.mean_r:.1f}")
    V = 0.03, mean r = 0.9
    >>> e.covariance([0, 0.5, 1]).shape
    (3,)
    """

    model: Model
    N: int
    sampling: str
    transient: float
    rogues: int
    __core__: Averages = field(repr=False)

    @property
    def duration(self) -> float:
        """The length of time over which the averages were taken."""
        return self.__core__.statistics.count * self.__core__.interval

    @property
    def settled(self) -> bool:
        """Whether the run had settled when measuring began.

        Equiprobable frequencies settle after twice the echo time 2πN · max g, or after 10/D with noise if that is
        sooner. Random and measured frequencies always count as settled.
        """
        return not self.__core__.ageing

    @property
    def mean_r(self) -> float:
        """The time average of ``r = |Z|``, between 0 and 1."""
        return float(self.__core__.means[0][R])

    @property
    def mean_r_error(self) -> float:
        """One standard error of ``mean_r``."""
        return float(self.__core__.means[1][R])

    @property
    def V(self) -> float:
        """The scaled variance of the order parameter, V = N · var r. It is dimensionless."""
        return float(self._gain * self.__core__.variance_of_r)

    @property
    def V_error(self) -> float:
        """One standard error of ``V``."""
        averages = self.__core__
        return self._gain * math.hypot(averages.variances[1][R], averages.mirror_scatter) if self._gain else 0.0

    @property
    def Omega(self) -> float | None:
        """The cluster's angular frequency Ω in the laboratory frame, or None without a cluster."""
        return self.__core__.turning if has_steady_field(self) and not has_spikes(self.model) else None

    @property
    def binder(self) -> float:
        """The Binder cumulant 1 − ⟨r⁴⟩ / (3⟨r²⟩²). It is 1/3 in incoherence, and 2/3 for a steady cluster."""
        moments = self.__core__.statistics.moments
        return float(moments.blocks.value(moments.binder)[R])

    @property
    def binder_error(self) -> float:
        """One standard error of ``binder``."""
        return float(self.__core__.moment(self.__core__.statistics.moments.binder)[1][R])

    @property
    def firing_rate(self) -> float | None:
        """For θ-neurons, the spikes of one neuron in a unit of time, on average. Otherwise it is None."""
        nodes = self.__core__.nodes
        return float(nodes.frequencies.mean() / math.tau) if nodes and has_spikes(self.model) else None

    def to_dict(self) -> dict[str, Any]:
        """Return the model's numbers and the scalar results, as a row for a DataFrame.

        Returns
        -------
        dict
            By their names here. Results that only a drive or neurons have are left out for other models.

        Examples
        --------
        >>> row = ks.measure(ks.Model(K=4), N=50, duration=100).to_dict()
        >>> row["K"], row["N"], "V_error" in row
        (4.0, 50, True)
        """
        parameters = {} if self.sampling == OBSERVED else values_of(self.model)
        further = {name: getattr(self, name) for name in FURTHER_SCALARS}
        usual = {name: getattr(self, name) for name in SCALARS}
        return parameters | usual | {name: value for name, value in further.items() if value is not None}

    @property
    def entrained(self) -> bool | None:
        """With a drive, whether Z keeps its frequency and a preferred angle to it. Without one it is None."""
        if (reference := reference_of(self.model)) is None or has_spikes(self.model):
            return None
        slip = abs(self.__core__.turning - reference.frequency)
        keeps_pace = slip < max(math.pi / self.duration, RARE_SLIPS * frequency_scale(self.model))
        return keeps_pace and abs(self.__core__.mean_field) > PREFERRED * self.mean_r

    @property
    def entrained_phase(self) -> float | None:
        """The angle by which Z leads the drive on average, from −π to π. It is None unless ``entrained``."""
        return cmath.phase(self.__core__.mean_field) if self.entrained else None

    @property
    def populations(self) -> "pd.DataFrame | None":
        """With several populations, a DataFrame with a row for each, by name. Otherwise it is None.

        It has each one's ``N``, ``mean_r``, ``V``, ``mean_r_error``, ``V_error`` and ``rogues``. V is that population's
        own N times the variance of its own r.
        """
        if self.model.populations is None or self.__core__.groups is None:
            return None
        return groups_of(self.model).table(self.__core__.population_columns())

    @property
    def phase_locking(self) -> "pd.DataFrame | None":
        """For each pair, the size of the mean of exp(i(ψ_j − ψ_k)), if :func:`measure` was given ``pairs=True``.

        It is a DataFrame by the nodes' labels or the oscillators' indices, and otherwise None.
        """
        import pandas as pd  # slow to load

        if (pairs := self.__core__.pairs) is None:
            return None
        index = coupling_of(self.model).node_table(self.model, {"own": pairs[0]}).index
        return pd.DataFrame(pairs, index, index, copy=True)

    @property
    def phase_diffusion(self) -> float | None:
        """The diffusion coefficient D_φ of arg Z, in rad² per unit of time, or None without a cluster.

        The variance of arg Z grows as 2 D_φ t.
        """
        return self._diffusion[0] if has_steady_field(self) else None

    @property
    def phase_diffusion_error(self) -> float | None:
        """One standard error of ``phase_diffusion``, or None without a cluster."""
        return self._diffusion[1] if has_steady_field(self) else None

    @property
    def nodes(self) -> "pd.DataFrame | None":
        """On a network or with inertia, a DataFrame with a row for each oscillator. Otherwise it is None.

        ``natural_frequency`` is ω, and ``mean_frequency`` is the mean rate of the node's phase. ``coherence`` is the
        size of the mean of exp(i(ψ − arg Z)), which is 1 for a node that keeps its place beside Z. ``locked`` says
        whether it belongs to the cluster. Without noise, such a node has kept the cluster's frequency without a slip.
        """
        averages = self.__core__
        if averages.nodes is None:
            return None
        frequencies = {"natural_frequency": averages.source.frequencies}
        frequencies |= {"mean_frequency": averages.frame + averages.nodes.frequencies}
        columns = frequencies | {"coherence": averages.nodes.coherences, "locked": averages.members}
        return coupling_of(self.model).node_table(self.model, columns)

    @property
    def longest_lag(self) -> float:
        """The largest time lag τ at which the covariances are known. It grows to about 51/width in a long run."""
        return (self.__core__.statistics.lags.usable - 1) * self.__core__.interval

    def covariance(self, tau: ArrayLike) -> Complexes:
        """Return the measured covariance R(τ) = ⟨ζ(t) conj ζ(t + τ)⟩.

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
        InputError
            If a lag is not finite, or is longer than ``longest_lag``.
        """
        tau = finite_array("tau", tau)
        values = self._at_lags(tau, self.__core__.statistics.lags.covariance)
        return np.where(tau < 0, values.conj(), values)[()]

    def covariance_error(self, tau: ArrayLike) -> Complexes:
        """Return one standard error of ``covariance``.

        Parameters
        ----------
        tau
            One or more time lags of either sign, in the inverse unit of the frequencies.

        Returns
        -------
        numpy.ndarray
            Complex values, whose real and imaginary parts are the errors of those two parts.

        Raises
        ------
        InputError
            If a lag is not finite, or is longer than ``longest_lag``.
        """
        return self._error_at_lags(tau, self.__core__.statistics.lags.covariance)

    def pseudo_covariance(self, tau: ArrayLike) -> Complexes:
        """Return the measured pseudo-covariance ⟨ζ(t) ζ(t + τ)⟩.

        It is taken in the frame where ``Z_c``, the locked oscillators' part of Z, is real and positive, or with a
        drive where that is.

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
        InputError
            If a lag is not finite, or is longer than ``longest_lag``.
        """
        return self._at_lags(tau, self.__core__.statistics.lags.pseudo_covariance)[()]

    def pseudo_covariance_error(self, tau: ArrayLike) -> Complexes:
        """Return one standard error of ``pseudo_covariance``.

        Parameters
        ----------
        tau
            One or more time lags of either sign, in the inverse unit of the frequencies.

        Returns
        -------
        numpy.ndarray
            Complex values, whose real and imaginary parts are the errors of those two parts.

        Raises
        ------
        InputError
            If a lag is not finite, or is longer than ``longest_lag``.
        """
        return self._error_at_lags(tau, self.__core__.statistics.lags.pseudo_covariance)

    def spectrum(self, nu: ArrayLike) -> Floats:
        """Return the measured power spectrum S(ν) of ζ, smoothed over about ``4 / longest_lag``.

        Parameters
        ----------
        nu
            One or more angular frequencies, counted from the cluster's frequency, or from the centre of the
            distribution if there is no cluster.

        Returns
        -------
        numpy.ndarray
            S(ν), in units of time. It is 0 outside the band that the sampling resolves.

        Raises
        ------
        InputError
            If a frequency is not finite.
        """
        return np.maximum(self._at_frequencies(nu, self.__core__.statistics.lags.blocks.value(self._spectrum)), 0)

    def spectrum_error(self, nu: ArrayLike) -> Floats:
        """Return one standard error of ``spectrum``.

        Parameters
        ----------
        nu
            One or more angular frequencies, counted from the cluster's frequency, or from the centre of the
            distribution if there is no cluster.

        Returns
        -------
        numpy.ndarray
            The errors, in units of time.

        Raises
        ------
        InputError
            If a frequency is not finite.
        """
        return self._at_frequencies(nu, self.__core__.error(self.__core__.statistics.lags.blocks, self._spectrum))

    def _repr_html_(self) -> str:
        rows = {
            "V": f"{self.V:.4g} ± {self.V_error:.2g}",
            "mean r": f"{self.mean_r:.5g} ± {self.mean_r_error:.2g}",
            "Ω": self.Omega,
            "rogues": f"{self.rogues:,} of {self.N:,}",
            "ages": f"{self.transient:,.6g} to {self.transient + self.duration:,.6g}",
            "settled": self.settled,
        }
        return html_table(
            "Estimate, ± one standard error", rows | ({} if self.sampling == OBSERVED else model_rows(self.model))
        )

    def __repr__(self) -> str:
        return (
            f"Estimate(V={self.V:.4g} ± {self.V_error:.2g} (standard error), mean_r={self.mean_r:.5g}, "
            f"rogues={self.rogues} of {self.N}, duration={self.duration:g}, settled={self.settled})"
        )

    @property
    def _diffusion(self) -> tuple[float, float]:
        return self.__core__.diffusion if self._gain or self.model.noise else (0.0, 0.0)

    @property
    def _gain(self) -> int:
        """N, which turns moments of Z into moments of ζ; 0 where nothing moves but rounding."""
        largest = min(ROUNDING_VARIANCE, LESS_THAN_A_ROGUE / self.N**2) if self.rogues else ROUNDING_VARIANCE
        return 0 if self.__core__.variance_of_r < largest else self.N

    def _lag_index(self, tau: ArrayLike) -> Floats:
        lags = np.abs(finite_array("tau", tau))
        if lags.size and lags.max() > self.longest_lag * (1 + 1e-9):
            raise InputError(
                f"tau = {lags.max():g} is past the longest lag measured, {self.longest_lag:g}: ask for a shorter lag."
            )
        return lags / self.__core__.interval

    def _at_lags(self, tau: ArrayLike, statistic: Statistic) -> Complexes:
        values = self._gain * self.__core__.statistics.lags.blocks.value(statistic)
        return scipy.interpolate.CubicSpline(np.arange(values.size), values)(self._lag_index(tau))

    def _error_at_lags(self, tau: ArrayLike, statistic: Statistic) -> Complexes:
        errors = self.__core__.error(self.__core__.statistics.lags.blocks, statistic)
        nearest = errors[np.rint(self._lag_index(tau)).astype(int)]
        return nearest if np.isinf(errors[0]) else self._gain * nearest

    def _spectrum(self, sums: Floats, count: Floats) -> Floats:
        covariance = self.__core__.statistics.lags.covariance(sums, count)
        return smoothed_spectrum(covariance) * self._gain * self.__core__.interval

    def _at_frequencies(self, nu: ArrayLike, values: Floats) -> Floats:
        grid = np.linspace(-math.pi, math.pi, values.size, endpoint=False) / self.__core__.interval
        return np.interp(finite_array("nu", nu), grid, values, left=0, right=0)


def has_cluster(estimate: Estimate) -> bool:
    return bool(core_of(estimate).locked.any())


def has_steady_field(estimate: Estimate) -> bool:
    """A cluster, or under noise one so weak that it holds nobody for good."""
    is_loose = core_of(estimate).follows_Z and is_steady(estimate.mean_r, estimate.V / estimate.N)
    return has_cluster(estimate) or is_loose


def with_network(estimate: Estimate, network: Network | None) -> Estimate:
    """Takes the network off for a journey, or puts it back."""
    model = replace(estimate.model, network=network)
    averages = core_of(estimate)
    return replace(estimate, model=model, __core__=replace(averages, source=averages.source._replace(model=model)))
