"""How many cores this process may use."""

import contextlib
import math
import os
from pathlib import Path

CONTROL_GROUPS = Path("/sys/fs/cgroup")


def available_processors() -> int:
    """Within a container's CPU quota, past which every thread would be throttled."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for files in ["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]:
        with contextlib.suppress(OSError, ValueError):  # "max" stands for no quota
            quota, period = map(int, " ".join((CONTROL_GROUPS / name).read_text() for name in files).split())
            if quota > 0:
                return min(cores, max(math.floor(quota / period), 1))
    return cores
