"""A stretch of the order parameter as time series."""

from dataclasses import dataclass

from kscore.model import Model
from kscore.support import Complexes, Floats, html_table


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """Arrays over the times `t`, from `Simulation.record` or `Prediction.sample_trace`.

    Z       the order parameter, in the laboratory frame; `r` is its length.
    zeta    √N (Z_mod − its mean over this trace), as a measurement defines it.
    phases  radians, of shape (time, N), in the order of the frequencies; None unless asked for.
    rogues  how many oscillators the later half of the trace shows to be drifting.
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
        return html_table("Trace", {"samples": times, "mean r": self.r.mean(), "rogues": f"{self.rogues} of {self.N}"})
