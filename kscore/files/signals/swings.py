"""The direction in which the values of a table follow from those before them, as they do in time."""

from collections.abc import Mapping

import numpy as np

from kscore.files.tables import Cells, rough_values
from kscore.recording.samples import LARGEST
from kscore.support import Floats

ORDER = 3  # values from which the next is predicted
# Shares of the variance that are predicted. Noise stays below the first.
CHANCE, SOME, MUCH, MOST = 0.03, 0.3, 0.5, 0.7
LEAD = 0.7  # the better direction leaves at most this much of what the other leaves unpredicted


def direction_of_time(directions: Mapping[str, list[Cells]]) -> str | None:
    """Each of the two directions comes with some lines of cells that run that way. None if the values do not tell."""
    tables = {name: np.array([rough_values(cells) for cells in lines]) for name, lines in directions.items()}
    # Channels that are sorted by brightness, or lie side by side, have levels that are as predictable as a rhythm.
    # So what all lines share is taken out first.
    own = {name: _predicted_share(_standardised(table, axis=0)) for name, table in tables.items()}
    other, best = sorted(own, key=own.__getitem__)
    if own[other] < MUCH and 1 - own[best] < LEAD * (1 - own[other]):
        return best
    # That also takes out the rhythm of oscillators that are in step.
    whole = {name: _predicted_share(table) for name, table in tables.items()}
    # Brain regions come in pairs, whose levels are partly predictable too. So a much shorter direction needs more.
    is_shorter = 2 * tables[best].shape[1] < tables[other].shape[1]
    return best if whole[other] < CHANCE and whole[best] > (MOST if is_shorter else SOME) else None


def _standardised(table: Floats, axis: int) -> Floats:
    """With 0 for whatever is missing, out of range or constant."""
    is_known = np.abs(table) < LARGEST
    known = np.ma.masked_array(np.where(is_known, table, 0.0), ~is_known)
    centred = known - known.mean(axis, keepdims=True)
    return (centred / centred.std(axis, keepdims=True)).filled(0.0)


def _predicted_share(lines: Floats) -> float:
    if lines.shape[1] <= 2 * ORDER:
        return 0.0
    stretches = np.lib.stride_tricks.sliding_window_view(_standardised(lines, axis=1), ORDER + 1, axis=1)
    before, after = np.hsplit(stretches.reshape(-1, ORDER + 1), [ORDER])
    predicted = before @ np.linalg.lstsq(before, after)[0]
    return float(np.sum(predicted**2) / max(np.sum(after**2), 1e-12))
