"""How a model is simulated."""

from dataclasses import dataclass

from kscore.errors import LARGEST_SEED, InputError, one_of, positive, whole
from kscore.model import DRAWN_SAMPLINGS

FAST = "fast"
AUTO = "auto"
METHODS = ("rk4", "adler", AUTO)
SPLIT = "split"
STARTS = ("random", "aligned", SPLIT)


@dataclass(frozen=True)
class Options:
    """The arguments of `Simulation` besides the model and its size. They are checked here, and handed down whole."""

    seed: int = 0
    dt: float | str | None = None
    sampling: str = "equiprobable"
    start: str = "random"
    precision: str = "double"
    method: str = "rk4"

    def __post_init__(self) -> None:
        object.__setattr__(self, "seed", whole("seed", self.seed, 0, LARGEST_SEED))
        one_of("sampling", self.sampling, DRAWN_SAMPLINGS)
        one_of("start", self.start, STARTS)
        one_of("precision", self.precision, ("double", "single"))
        one_of("method", self.method, METHODS)
        if not isinstance(self.dt, str | None):
            object.__setattr__(self, "dt", positive("dt", self.dt))
        elif self.dt not in (None, FAST):
            raise InputError(f'dt = {str(self.dt)[:40]!r} is not allowed: give a number, "fast", or leave it out.')
