"""Single values that lie far from all the rest, such as -9999 for a missing one."""

import numpy as np

from kscore.recording import Recording
from kscore.recording.time_units import with_unit

FAR = 20  # times the range of the middle 90% of a channel's values
SAMPLED_TIMES = 2000


def outlier_doubt(recording: Recording) -> str:
    """Many far values are a channel's pulses, and no reason for doubt."""
    values = recording.values
    low, high = np.percentile(values[:: len(values) // SAMPLED_TIMES + 1], [5, 95], axis=0)
    far = np.maximum(low - values, values - high) > FAR * (high - low)
    far &= (high > low) & (far.sum(axis=0) <= max(3, len(values) / 200))
    if not (count := int(far.sum())):
        return ""
    row, column = divmod(int(far.argmax()), far.shape[1])
    more = f", as do {count - 1:,} more" if count > 1 else ""
    return (
        f"{values[row, column]:.6g} in {recording.names[column][:40]!r}, at "
        f"{with_unit(recording.times[row], recording.unit)}, lies far from that channel's other values{more}. If it is "
        "a glitch or stands for a missing value, write NA."
    )
