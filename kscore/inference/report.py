"""A fit in words and figures, for the library, the command and the page alike. The verdict always comes first."""

import math
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from kscore.inference.checks import CHECKS
from kscore.support import core_of, html_table

if TYPE_CHECKING:
    from kscore.inference.result import Fit

COMPARED = {"⟨r⟩": "mean r", "V": "V"}
WIDTH = 100


def with_error(value: float, error: float, unit: str = "") -> str:
    """To the error's second digit."""
    if not math.isfinite(error):
        return "not determined"
    digit = math.floor(math.log10(error)) - 1 if error else 0
    if not -9 <= digit <= 4:
        return f"{value:.3g} ± {error:.2g} {unit}".strip()
    value, error, decimals = round(value, -digit) + 0.0, round(error, -digit), max(-digit, 0)
    return f"{value:.{decimals}f} ± {error:.{decimals}f} {unit}".strip()


def rate_unit(fit: "Fit") -> str:
    return f"per {fit.time_unit}" if fit.time_unit else ""


def parameter_rows(fit: "Fit") -> dict[str, str]:
    g, unit = fit.model.distribution, rate_unit(fit)
    frequencies = f"{len(fit.names):,}, with centre {g.center:.4g} and width {g.width:.2g} {unit}".rstrip()
    if abs(g.center) > 3 * g.width:  # which it is not in a rotating frame
        frequencies += f" (a period of {math.tau / abs(g.center):.4g} {fit.time_unit}".rstrip() + ")"
    return {
        "K": with_error(fit.K, fit.K_error, unit),
        "λ": with_error(fit.lam, fit.lam_error, "rad"),
        "noise D": with_error(fit.noise, fit.noise_error, unit),
        "frequencies": frequencies,
    }


def comparison_rows(fit: "Fit") -> dict[str, str]:
    outcomes = core_of(fit).verdict.outcomes
    pattern = "{:.3g} recorded, {:.3g} simulated (usually {:.3g} to {:.3g})"
    return {label: pattern.format(*CHECKS[name].shown(outcomes[name])) for label, name in COMPARED.items()}


def as_text(fit: "Fit") -> str:
    rows = [f"{label:<13}{text}" for label, text in (parameter_rows(fit) | comparison_rows(fit)).items()]
    paragraphs = [[fit.headline, *_listed(fit.cautions)], rows]
    paragraphs += [["Repairs:", *_listed(fit.repairs)]] if fit.repairs else []
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def as_line(fit: "Fit") -> str:
    K, lam, noise, _ = (text.partition(" per ")[0].removesuffix(" rad") for text in parameter_rows(fit).values())
    return f"Fit(verdict={fit.verdict!r}, K={K}, lam={lam}, noise={noise}, N={len(fit.names)})"


def as_html(fit: "Fit") -> str:
    cautions = {"cautions": " ".join(fit.cautions)} if fit.cautions else {}
    repairs = {"repairs": " ".join(fit.repairs)} if fit.repairs else {}
    return html_table(
        "Fit", {"verdict": fit.headline} | cautions | parameter_rows(fit) | comparison_rows(fit) | repairs
    )


def as_json(fit: "Fit") -> dict[str, Any]:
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


def _listed(sentences: tuple[str, ...]) -> list[str]:
    return [textwrap.fill(sentence, WIDTH, initial_indent="- ", subsequent_indent="  ") for sentence in sentences]


def _plain(value: Any) -> Any:
    return np.asarray(value).item() if math.isfinite(value) else None
