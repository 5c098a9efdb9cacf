"""What one server process allows, read from the environment."""

import os
from dataclasses import dataclass
from functools import cache

from kscore.errors import whole
from kscore.files.notation import parse_number
from kscore.model import LARGEST_N
from kscore.support import available_processors

MOST_DRAWN_NODES = 20_000  # the picture shows every one, and numbers them in 16 bits


@dataclass(frozen=True)
class Capacity:
    visitors: int
    classes: int
    N: int
    nodes: int  # of a network, like `edges`
    edges: int
    recording: int  # its values: channels times samples
    sweep_points: int
    threads: int


@cache
def capacity() -> Capacity:
    def setting(name: str, default: int, lowest: int, highest: int) -> int:
        return whole(name, parse_number(name, os.environ.get(name) or str(default)), lowest, highest)

    N = setting("KSCORE_MAX_N", 100_000, 100, LARGEST_N)
    return Capacity(
        visitors=setting("KSCORE_MAX_VISITORS", 100, 1, 10_000),
        classes=setting("KSCORE_MAX_CLASSES", 20, 0, 1000),
        N=N,
        nodes=min(setting("KSCORE_MAX_NODES", 2500, 100, MOST_DRAWN_NODES), N),
        edges=setting("KSCORE_MAX_EDGES", 25_000, 1000, 1_000_000),
        recording=setting("KSCORE_MAX_RECORDING", 1_000_000, 20_000, 2_000_000),
        sweep_points=setting("KSCORE_MAX_SWEEP_POINTS", 40, 3, 1000),
        threads=setting("KSCORE_THREADS", min(available_processors(), 256), 1, 256),
    )
