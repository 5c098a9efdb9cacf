"""A stretch of the order parameter as time series."""

from dataclasses import dataclass

from kscore.model import Model, model_rows
from kscore.support import Complexes, Floats, html_table


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """Time series of the order parameter, from :meth:`Simulation.record` or :meth:`Prediction.sample_trace`.

    Attributes
    ----------
    model
        The model that was simulated or predicted.
    N
        The number of oscillators.
    t
        The sampling times, in the inverse unit of the frequencies.
    Z
        The complex order parameter at those times, in the laboratory frame.
    r
        Its length, ``r = |Z|``.
    zeta
        The fluctuation ``ζ = √N (Z_mod − ⟨Z_mod⟩)``, where ``Z_mod`` is Z in the frame of the locked oscillators.
        A recorded trace takes the mean over its own samples.
    phases
        The phases in radians, with one row for each time and one column for each oscillator, in the order of the
        frequencies. It is None unless they were asked for.
    rogues
        The number of oscillators that drift instead of locking. A recorded trace counts them from its later half.

    Examples
    --------
    >>> trace = ks.Simulation(ks.Model(K=4), N=50).record(10, every=0.5, phases=True)
    >>> trace
    Trace(20 samples from t = 0.5 to 10, N=50)
    >>> trace.r.shape, trace.phases.shape
    ((20,), (20, 50))
    """

    model: Model
    N: int
    t: Floats
    Z: Complexes
    r: Floats
    zeta: Complexes
    phases: Floats | None
    rogues: int

    def __repr__(self) -> str:
        return f"Trace({self.t.size} samples from t = {self.t[0]:g} to {self.t[-1]:g}, N={self.N})"

    def _repr_html_(self) -> str:
        times = f"{self.t.size:,}, from t = {self.t[0]:g} to {self.t[-1]:g}"
        rows = {"samples": times, "mean r": self.r.mean(), "rogues": f"{self.rogues:,} of {self.N:,}"}
        return html_table("Trace", rows | model_rows(self.model))
