"""The parts of the page that a lesson's step or an embedded page can choose to show."""

import re

from kscore.dynamics import axis_names
from kscore.errors import InputError, one_of

SLIDERS = (*axis_names(), "network", "degree", "distribution", "dynamics", "between", "gap", "jump", "excitability")
READOUTS = ("headline", "V", "theories")
PICTURES = ("circle", "r", "r-full", "zeta", "cloud", "curve", "lens", "slide", "twins", "plot1", "plot2", "plot3")
LESSONS_ONLY = ("curve", "slide", "twins")  # only a step brings their data
MOST_PICTURES = 4


def parse_panels(text: str, option: str, without: tuple[str, ...] = ()) -> tuple[str, ...]:
    """`option` names the list in an error. A link turns + into a space, so spaces part the names too."""
    pictures = [name for name in PICTURES if name not in without]
    spelled = {name.lower(): name for name in (*SLIDERS, *READOUTS, *pictures, "all")}
    words = filter(None, re.split("[+, ]", text.lower()))
    panels = tuple(dict.fromkeys(spelled[one_of(option, word, spelled)] for word in words))
    if panels and "all" not in panels and not 0 < len(set(panels) & set(pictures)) <= MOST_PICTURES:
        raise InputError(f"{option} needs 1 to {MOST_PICTURES} of {', '.join(pictures)}.")
    return panels
