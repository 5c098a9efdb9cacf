"""Series that were computed from the others, such as totals and means. Their values show that, in any language."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kscore.recording.samples import LARGEST
from kscore.support import Floats

Statistic = Callable[[Floats], Floats]

# Means come first, because one of two values is also the sum of their mean and its error.
STATISTICS: tuple[Statistic, ...] = (
    lambda members: members.mean(-1),
    lambda members: members.std(-1, ddof=1) / members.shape[-1] ** 0.5,
    lambda members: members.std(-1, ddof=1),
    lambda members: members.std(-1),
    lambda members: members.sum(-1),
)
FEWEST_ROWS = 8
SAMPLED_ROWS = 24
MOST_SEARCHED = 200  # columns, among which groups are looked for
LARGEST_GROUP = 48
MOST_DECIMALS = 12


def computed_columns(columns: Sequence[Floats]) -> list[int]:
    """Those that are the mean, the sum, the deviation or the standard error of a run of other columns."""
    rows = np.column_stack([column[:: column.size // (4 * SAMPLED_ROWS) + 1] for column in columns])
    is_known = np.abs(rows) < LARGEST
    filled = np.flatnonzero(2 * is_known.sum(axis=0) > len(rows))  # an empty column is in no mean
    rows = rows[is_known[:, filled].all(axis=1)][:SAMPLED_ROWS, filled]
    if len(rows) < FEWEST_ROWS or filled.size < 3:
        return []
    slack = _rounding(rows)
    computed = {end for end in (0, filled.size - 1) if is_total(rows[:, end], np.delete(rows, end, 1))}
    computed = set(sorted(computed)[-1:])
    used: set[int] = set()
    for statistic in STATISTICS if filled.size <= MOST_SEARCHED else ():
        for size in range(2, min(rows.shape[1], LARGEST_GROUP + 1)):
            groups = sliding_window_view(rows, size, axis=1)
            for first, column in _candidates(rows, statistic(groups[[0, len(rows) // 2, -1]]), slack):
                members = range(first, first + size)
                is_free = column not in used and column not in members and computed.isdisjoint(members)
                if is_free and is_computed(rows[:, column], groups[:, first], statistic):
                    computed.add(column)
                    used.update(members)
    return filled[sorted(computed)].tolist()


def is_total(own: Floats, members: Floats) -> bool:
    """Whether each of its values is the sum or the mean of a row of `members`."""
    return is_computed(own, members, STATISTICS[-1]) or is_computed(own, members, STATISTICS[0])


def is_computed(own: Floats, members: Floats, statistic: Statistic) -> bool:
    """To rounding, and far better than it equals any one member, as a channel among identical ones would."""
    error = np.abs(statistic(members) - own).max()
    size = np.abs(own).max()
    rounding = _rounding(own[:, None])[0] + _rounding(members).max()
    nearest = np.abs(members - own[:, None]).max(axis=0).min()
    return bool(error <= min(rounding, 0.05 * np.ptp(own)) + 1e-9 * size and error + 1e-9 * size < 0.1 * nearest)


def _candidates(rows: Floats, probed: Floats, slack: Floats) -> np.ndarray:
    """Pairs of a group and a column that agree in three rows. Columns that never change are passed over."""
    spans = np.ptp(rows, axis=0)
    allowed = np.where(spans > 0, np.minimum(slack + slack.max(), 0.05 * spans), -1.0)
    pairs = np.argwhere(np.abs(probed[0][:, None] - rows[0]) <= allowed)
    errors = np.abs(probed[1:, pairs[:, 0]] - rows[[len(rows) // 2, -1]][:, pairs[:, 1]])
    return pairs[(errors <= allowed[pairs[:, 1]]).all(axis=0)][:MOST_SEARCHED]


def _rounding(columns: Floats) -> Floats:
    """For each column, a unit of its last decimal, or of the sixth digit, to which many programs round."""
    scales = 10.0 ** np.arange(MOST_DECIMALS)
    scaled = columns * scales[:, None, None]
    is_whole = (np.abs(scaled - scaled.round()) < 1e-4).all(axis=1)
    return np.maximum((is_whole / scales[:, None]).max(axis=0), 1e-5 * np.abs(columns).max(axis=0))
