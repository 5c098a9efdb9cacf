"""The description of a recording, and its report for the library, the command and the page alike."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from kscore.estimators.estimate import Estimate
from kscore.estimators.pairs import check_paired, locking_of
from kscore.observation.phases import Phases
from kscore.recording.time_units import with_unit
from kscore.support import Floats, html_table
from kscore.support.wording import as_list, with_error
from kscore.trace import Trace

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Observation:
    """What :func:`observe` found in a recording. ``print`` shows the whole report.

    Attributes
    ----------
    frequencies
        Each oscillator's mean angular frequency, as an array in the order of the columns of ``phases``. Coupling
        draws these together, so they spread less widely than the natural frequencies.
    trace
        The order parameter as a :class:`Trace`, with ``t``, ``r``, ``Z`` and ``zeta``.
    estimate
        An :class:`Estimate` with ⟨r⟩, V, R(τ) and their errors, or None if the recording is too short for errors.
    cautions
        Sentences on what was repaired or left out, and on what is unreliable.
    time_unit
        The unit of time, such as ``"h"``, or an empty string if the recording names none.

    Examples
    --------
    >>> simulation = ks.Simulation(ks.Model(K=4, lam=np.pi / 4), N=100, seed=0)
    >>> simulation.advance(500)
    >>> trace = simulation.record(1000, every=0.2, phases=True)
    >>> o = ks.observe(trace.phases, t=trace.t, kind="phases")
    >>> print(f"V = {o.estimate.V:.2f}", o.phases.shape, o.cautions)
    V = 0.03 (5000, 100) ()
    """

    frequencies: Floats
    trace: Trace
    estimate: Estimate | None
    cautions: tuple[str, ...]
    time_unit: str
    __core__: Phases = field(repr=False)

    @property
    def phases(self) -> "pd.DataFrame":
        """The unwrapped phases in radians, with time as the index. Signals lose one period at each end."""
        return self.__core__.to_frame()

    @cached_property
    def phase_locking(self) -> "pd.DataFrame":
        """For each pair, the size of the time average of exp(i(θ_j − θ_k)), as a DataFrame of up to 5,000 channels.

        It is 1 for a pair whose phase difference is constant, and near 0 for one that drifts through many turns.
        """
        import pandas as pd  # slow to load

        names = list(self.__core__.names)
        check_paired(len(names))
        return pd.DataFrame(locking_of(self.__core__.phasors()), names, names)

    def __str__(self) -> str:
        rows = [f"{label:<13}{text}" for label, text in summary_rows(self).items()]
        return "\n".join([*rows, *(["", "Cautions:", *as_list(self.cautions)] if self.cautions else [])])

    def __repr__(self) -> str:
        rows = summary_rows(self)
        return f"Observation(N={self.trace.N}, mean_r={rows['⟨r⟩']}, V={rows['V']}, {len(self.cautions)} cautions)"

    def _repr_html_(self) -> str:
        return html_table(
            "Observation", summary_rows(self) | ({"cautions": " ".join(self.cautions)} if self.cautions else {})
        )


def periods_of(observation: Observation) -> Floats | None:
    """None unless all turn the same way, which they need not do in a rotating frame."""
    frequencies = observation.frequencies
    return math.tau / np.abs(frequencies) if frequencies.min() > 0 or frequencies.max() < 0 else None


def summary_rows(observation: Observation) -> dict[str, str]:
    trace = observation.trace
    estimate = observation.estimate
    unit = observation.time_unit
    periods = periods_of(observation)
    label, values, own_unit = (
        ("frequencies", observation.frequencies, unit and f"per {unit}")
        if periods is None
        else ("periods", periods, unit)
    )
    low, middle, high = np.quantile(values, [0, 0.5, 1])
    return {
        "oscillators": f"{trace.N:,}" + (f", of which {trace.N - trace.rogues:,} are locked" if estimate else ""),
        "phases": f"{trace.t.size:,} samples, from {with_unit(trace.t[0], '')} to {with_unit(trace.t[-1], unit)}",
        label: f"median {middle:.4g}, from {low:.4g} to {high:.4g} {own_unit}".strip(),
        "⟨r⟩": with_error(estimate.mean_r, estimate.mean_r_error) if estimate else f"{trace.r.mean():.3f}",
        "V": with_error(estimate.V, estimate.V_error) if estimate else f"{trace.N * trace.r.var():.3g}",
    }


def as_json(observation: Observation) -> dict[str, Any]:
    """An error that is not known is None."""
    trace = observation.trace
    estimate = observation.estimate
    periods = periods_of(observation)
    columns = (
        observation.__core__.names,
        observation.frequencies.tolist(),
        [None] * trace.N if periods is None else periods.tolist(),
    )
    return {
        "N": trace.N,
        "rogues": trace.rogues,
        "time_unit": observation.time_unit,
        "mean_r": float(trace.r.mean()),
        "mean_r_error": estimate.mean_r_error if estimate else None,
        "V": estimate.V if estimate else float(trace.N * trace.r.var()),
        "V_error": estimate.V_error if estimate else None,
        "cautions": list(observation.cautions),
        "oscillators": [
            dict(zip(("name", "frequency", "period"), row, strict=True)) for row in zip(*columns, strict=True)
        ],
        "t": trace.t.tolist(),
        "r": trace.r.tolist(),
    }
