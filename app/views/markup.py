"""All markup comes from these templates, which escape whatever a visitor wrote."""

import math
import re
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from kscore.charts.palette import PALETTE
from kscore.dynamics import axis_names

from ..state.extras import SETTINGS_OF_EXTRAS

_FOLDER = jinja2.FileSystemLoader(Path(__file__).parents[1] / "templates")
TEMPLATES = jinja2.Environment(loader=_FOLDER, autoescape=True, trim_blocks=True, lstrip_blocks=True, auto_reload=False)


def digits(value: float, count: int = 3) -> str:
    """Significant digits, with trailing zeros kept and thousands grouped."""
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "?"
    places = count - 1 - int(f"{value:.{count - 1}e}".partition("e")[2])
    text = f"{value:,.{max(places, 0)}f}" if -9 < places < 4 + count else f"{value:.{count - 1}e}"
    return "−" + text[1:] if value < 0 else text


def to_width(frequency: float, width: float) -> str:
    """To a hundredth of a width, however far from 0 it lies."""
    places = max(2 - round(math.log10(width)), 0)
    return f"{frequency:z,.{places}f}".replace("-", "−")


def subscripts(text: str) -> Markup:
    """Z_mod and its like, typeset. Plain text is escaped first."""
    return Markup(re.sub(r"([ZKDg])_(mod|crit|c|φ|D)\b", r"\1<sub>\2</sub>", str(escape(text))))


def greek(text: str) -> str:
    """The library's messages say `lam`, which is λ on the page. What they quote stays as it is."""
    return re.sub(r"""('[^']*'|"[^"]*")|\blam\b""", lambda found: found[1] or "λ", text)


TEMPLATES.filters.update(digits=digits, to_width=to_width, subscripts=subscripts, greek=greek)
TEMPLATES.globals.update(palette=PALETTE, axes=[name for name in axis_names() if name not in SETTINGS_OF_EXTRAS])


def fragment(macro: str, *arguments: Any, template: str = "fragments.html", **named: Any) -> str:
    return str(getattr(TEMPLATES.get_template(template).module, macro)(*arguments, **named)).strip()
