"""What one server process allows, read from the environment."""

import os
from dataclasses import dataclass
from functools import cache

from kscore.errors import whole
from kscore.notation import parse_number
from kscore.simulation.integrator import LARGEST_N
from kscore.studies.cores import available_cores


@dataclass(frozen=True)
class Limits:
    visitors: int
    N: int
    sweep_points: int
    threads: int


@cache
def limits() -> Limits:
    def setting(name: str, default: int, lowest: int, highest: int) -> int:
        return whole(name, parse_number(name, os.environ.get(name) or str(default)), lowest, highest)

    return Limits(
        visitors=setting("KSCORE_MAX_VISITORS", 60, 1, 10_000),
        N=setting("KSCORE_MAX_N", 100_000, 100, LARGEST_N),
        sweep_points=setting("KSCORE_MAX_SWEEP_POINTS", 40, 3, 1000),
        threads=setting("KSCORE_THREADS", min(available_cores(), 256), 1, 256),
    )
