"""The result of a fit."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from kscore.inference import report
from kscore.inference.checks import CHECKS
from kscore.inference.findings import Findings
from kscore.inference.parameters import Parameters
from kscore.inference.verdict import HEADLINES
from kscore.recording.time_units import time_title

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Fit(Parameters):
    """The model that :func:`fit` found for a recording, and what it is worth. ``print`` shows the whole report.

    Read ``verdict`` and ``cautions`` before the numbers. Each name that ends in ``_error`` gives one standard error,
    which is infinite if the recording does not determine the value. Rates are in the inverse of the unit of time.

    Attributes
    ----------
    K, K_error
        The coupling, which is never negative. Oscillators that repel each other have a ``lam`` near ±π.
    lam, lam_error
        The phase lag λ, from −π to π.
    noise, noise_error
        The noise strength D.
    frequencies, frequency_errors
        Each oscillator's natural angular frequency, as arrays in the order of ``names``.
    model
        A :class:`Model` with these parameters and a :class:`Measured` distribution. Its frequencies are drawn slightly
        towards their mean, because errors make estimates spread more widely than the true values.
    names
        The channels that were fitted.
    time_unit
        The unit of time, such as ``"h"``, or an empty string if the recording names none.
    verdict
        ``"fits"``; ``"misfit"`` if the model does not describe the recording; ``"uncoupled"`` if the recording is
        compatible with no coupling; or ``"uncertain"`` if it determines K poorly.
    cautions
        Sentences that give the reasons for the verdict, with any misfits first, and other limits of the result.
    repairs
        Sentences about the gaps that were bridged and the channels that were left out.

    Examples
    --------
    >>> model = ks.Model(K=2, lam=0.5, noise=0.1)
    >>> trace = ks.Simulation(model, N=50, seed=0).record(100, every=0.2, phases=True)
    >>> f = ks.fit(trace.phases, t=trace.t, kind="phases")
    >>> f.verdict, f.cautions
    ('fits', ())
    >>> len(f.frequencies), f.phases.shape
    (50, (500, 50))
    """

    names: tuple[str, ...]
    time_unit: str
    verdict: str
    cautions: tuple[str, ...]
    repairs: tuple[str, ...]
    __core__: Findings = field(repr=False)

    @property
    def headline(self) -> str:
        """The verdict as a sentence."""
        return HEADLINES[self.verdict]

    @property
    def phases(self) -> "pd.DataFrame":
        """The unwrapped phases in radians, with time as the index. Signals lose one period at each end."""
        import pandas as pd  # slow to load

        times = pd.Index(self.__core__.all_times, name=time_title(self.time_unit))
        return pd.DataFrame(self.__core__.all_phases, times, list(self.names), copy=True)

    @property
    def checks(self) -> "pd.DataFrame":
        """The recording beside simulations of the fitted model, in rows for ``"mean r"``, ``"V"`` and the other checks.

        The columns are ``recorded``, ``simulated``, the ``low`` and ``high`` ends of the range that holds about 95% of
        the simulations, and whether the check found a ``misfit``.
        """
        import pandas as pd  # slow to load

        verdict = self.__core__.verdict
        rows = {name: (*CHECKS[name].shown(one), name in verdict.failed) for name, one in verdict.outcomes.items()}
        return pd.DataFrame.from_dict(rows, "index", columns=["recorded", "simulated", "low", "high", "misfit"])

    def __str__(self) -> str:
        return report.as_text(self)

    def __repr__(self) -> str:
        return report.as_line(self)

    def _repr_html_(self) -> str:
        return report.as_html(self)
