"""All markup comes from these templates, which escape whatever a visitor wrote."""

import math
from pathlib import Path
from typing import Any

import jinja2

from kscore.plots.palette import PALETTE, THEORY_NAMES

TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parents[1] / "templates"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)


def digits(value: float, count: int = 3) -> str:
    """Significant digits, with trailing zeros kept and thousands grouped."""
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "?"
    places = count - 1 - int(f"{value:.{count - 1}e}".partition("e")[2])
    text = f"{value:,.{max(places, 0)}f}" if -9 < places < 4 + count else f"{value:.{count - 1}e}"
    return "−" + text[1:] if value < 0 else text


TEMPLATES.filters["digits"] = digits
TEMPLATES.globals.update(palette=PALETTE, theory_names=THEORY_NAMES)


def fragment(macro: str, *arguments: Any, **named: Any) -> str:
    return str(getattr(TEMPLATES.get_template("fragments.html").module, macro)(*arguments, **named)).strip()
