"""The result of a fit, and its report for the library, the command and the page alike. The verdict comes first."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from kscore.inference.checks import CHECKS
from kscore.inference.findings import Findings
from kscore.inference.parameters import Parameters
from kscore.inference.verdict import HEADLINES
from kscore.support import core_of, html_table
from kscore.support.wording import as_list, with_error

if TYPE_CHECKING:
    import pandas as pd

COMPARED = {"⟨r⟩": "mean r", "V": "V"}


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
        compatible with no coupling; or ``"uncertain"`` if it determines K poorly, which need not mean that there
        is any coupling.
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
        return self.__core__.phases.to_frame()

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
        return _as_text(self)

    def __repr__(self) -> str:
        return _as_line(self)

    def _repr_html_(self) -> str:
        return _as_html(self)


def rate_unit(fit: Fit) -> str:
    return f"per {fit.time_unit}" if fit.time_unit else ""


def parameter_rows(fit: Fit) -> dict[str, str]:
    g = fit.model.distribution
    unit = rate_unit(fit)
    frequencies = f"{len(fit.names):,}, with centre {g.center:.4g} and width {g.width:.2g} {unit}".rstrip()
    if abs(g.center) > 3 * g.width:  # which it is not in a rotating frame
        frequencies += f" (a period of {math.tau / abs(g.center):.4g} {fit.time_unit}".rstrip() + ")"
    return {
        "K": with_error(fit.K, fit.K_error, unit),
        "λ": with_error(fit.lam, fit.lam_error, "rad"),
        "noise D": with_error(fit.noise, fit.noise_error, unit),
        "frequencies": frequencies,
    }


def comparison_rows(fit: Fit) -> dict[str, str]:
    outcomes = core_of(fit).verdict.outcomes
    pattern = "{:.3g} recorded, {:.3g} simulated (usually {:.3g} to {:.3g})"
    return {label: pattern.format(*CHECKS[name].shown(outcomes[name])) for label, name in COMPARED.items()}


def _as_text(fit: Fit) -> str:
    rows = [f"{label:<13}{text}" for label, text in (parameter_rows(fit) | comparison_rows(fit)).items()]
    paragraphs = [[fit.headline, *as_list(fit.cautions)], rows]
    paragraphs += [["Repairs:", *as_list(fit.repairs)]] if fit.repairs else []
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def _as_line(fit: Fit) -> str:
    K, lam, noise, _ = (text.partition(" per ")[0].removesuffix(" rad") for text in parameter_rows(fit).values())
    return f"Fit(verdict={fit.verdict!r}, K={K}, lam={lam}, noise={noise}, N={len(fit.names)})"


def _as_html(fit: Fit) -> str:
    cautions = {"cautions": " ".join(fit.cautions)} if fit.cautions else {}
    repairs = {"repairs": " ".join(fit.repairs)} if fit.repairs else {}
    return html_table(
        "Fit", {"verdict": fit.headline} | cautions | parameter_rows(fit) | comparison_rows(fit) | repairs
    )


def as_json(fit: Fit) -> dict[str, Any]:
    """An infinite error becomes None."""
    numbers = {name + end: _plain(getattr(fit, name + end)) for name in ("K", "lam", "noise") for end in ("", "_error")}
    columns = fit.names, fit.frequencies, fit.frequency_errors
    oscillators = [
        {"name": name, "frequency": _plain(value), "error": _plain(error)}
        for name, value, error in zip(*columns, strict=True)
    ]
    checks = {name: {key: _plain(x) for key, x in row.items()} for name, row in fit.checks.to_dict("index").items()}
    words = {"verdict": fit.verdict, "headline": fit.headline, "cautions": [*fit.cautions], "repairs": [*fit.repairs]}
    return words | numbers | {"time_unit": fit.time_unit, "checks": checks, "oscillators": oscillators}


def _plain(value: Any) -> Any:
    return np.asarray(value).item() if math.isfinite(value) else None
