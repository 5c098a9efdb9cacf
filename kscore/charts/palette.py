"""One meaning for each colour, everywhere. The hues are safe for colour-blind readers, and each has a dash."""

from typing import NamedTuple


class Style(NamedTuple):
    light: str
    dark: str
    dashes: tuple[int, ...] = ()


PALETTE = {
    "measured": Style("#1c2433", "#eef1f6"),
    "second": Style("#7b8699", "#94a0b4", (5, 2)),
    "bare": Style("#c94f00", "#ff8f4d", (9, 5)),
    "response": Style("#0072b2", "#5cb8f0", (2, 4)),
    "settled": Style("#00855f", "#35d0a0", (10, 4, 2, 4)),
    "daido": Style("#b0508c", "#e59ac6", (6, 12)),
    "draw": Style("#007f86", "#3fd6dc", (6, 3)),
    "fitted": Style("#c2273d", "#ff8a96", (7, 3)),  # a model that was fitted to a recording
    "locked": Style("#5646c9", "#a79cff"),
    "rogue": Style("#c98a00", "#f5c242"),
    "drive": Style("#a3267c", "#f59ad9", (6, 4)),
    "guide": Style("#7b8699", "#94a0b4", (3, 3)),
    "ghost": Style("#a9b2c1", "#66728a"),  # an earlier measurement, kept for comparison
    # The paper's mean field, drawn solid where it is stable.
    "stable": Style("#c94f00", "#ff8f4d"),
    "unstable": Style("#c94f00", "#ff8f4d", (4, 5)),
    # Several measurements in one plot, from first to last.
    "family 0": Style("#111827", "#f3f4f6"),
    "family 1": Style("#3b4a6b", "#c7d0e4", (8, 2)),
    "family 2": Style("#5f7199", "#9fadcc", (5, 2, 1, 2)),
    "family 3": Style("#8494b6", "#7d8db1", (3, 2)),
    "family 4": Style("#a3b0cb", "#62729a", (1, 2)),
}
