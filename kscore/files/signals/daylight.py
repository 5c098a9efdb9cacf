"""Local times that skip or repeat an hour at night, where daylight saving time begins or ends."""

import datetime

import numpy as np

from kscore.files.tables import DAY
from kscore.files.tables.stamps import HOUR
from kscore.support import Floats

LATEST_CHANGE = 3 * HOUR  # the local time at which a skipped or repeated hour begins
LONGEST_INTERVAL = 6 * HOUR
# A skipped hour could as well be lost samples, so it also has to fall on a day on which some country changes.
MONTHS = (3, 4, 9, 10, 11)
WEEKDAYS = (4, 5, 6)  # Friday to Sunday


def clock_changes(local: Floats) -> Floats:
    """For each time, how far the clock was put forward just before it. Days count as `date.toordinal` does."""
    steps = np.diff(local)
    changes = np.zeros(local.size)
    usual = float(np.median(steps)) if steps.size > 2 else 0.0
    if not 0 < usual <= LONGEST_INTERVAL:
        return changes
    slack = min(usual / 4, 120.0)
    for index in np.flatnonzero(np.abs(np.abs(steps - usual) - HOUR) <= slack):
        before = local[index]
        after = local[index + 1]
        if steps[index] > usual and _skips_an_hour(before, after):
            changes[index + 1] = HOUR
        elif steps[index] < usual and _repeats_an_hour(before, after):
            changes[index + 1] = -HOUR
    # Changes take turns, and lie months apart. Anything else is a fault of the file.
    found = np.flatnonzero(changes)
    is_plausible = (np.diff(changes[found]) != 0).all() and (np.diff(local[found]) > 60 * DAY).all()
    is_in_order = (steps > changes[1:]).all()
    return changes if is_plausible and is_in_order else np.zeros(local.size)


def _skips_an_hour(before: float, after: float) -> bool:
    date = datetime.date.fromordinal(max(int(after // DAY), 1))
    starts = after // DAY * DAY + np.arange(0, LATEST_CHANGE + 1, HOUR)
    is_skipped = ((before < starts) & (starts + HOUR <= after)).any()
    return bool(is_skipped) and date.month in MONTHS and date.weekday() in WEEKDAYS


def _repeats_an_hour(before: float, after: float) -> bool:
    starts = (after + HOUR) // DAY * DAY + np.arange(-HOUR, LATEST_CHANGE + 1, HOUR)
    return bool(((before < starts + HOUR) & (starts <= after)).any())
