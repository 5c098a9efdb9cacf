"""The public face of the integrator."""

import warnings
from dataclasses import replace

from numpy.typing import ArrayLike

from kscore.model import Model, check_model
from kscore.simulation.integrator import Integrator
from kscore.simulation.options import Options
from kscore.simulation.oscillators import draw
from kscore.simulation.recorder import record
from kscore.support import Floats
from kscore.trace import Trace


class Simulation:
    """The Kuramoto-Sakaguchi model, integrated at a fixed step.

    N           2 to 1,000,000. By default 1000, or as many as the frequencies or phases given.
    seed        seeds the random phases, the random frequencies and the noise.
    dt          the step. By default 0.02/width, and at most 0.25/|K| and 0.02/noise. "fast" allows 0.1/width.
    sampling    "equiprobable" or "random". A Measured distribution is simulated as it is.
    start       "random" or "aligned" phases.
    precision   "double" or "single".
    method      "rk4", or "adler", which is several times quicker except for heavy tails, or "auto" for the quicker
                of the two. "adler" has a longer step of its own, of up to 0.2/width, with or without "fast".
    frequencies, phases   explicit values, which take the place of `sampling` and `start`. Frequencies that spread
                far wider than the model's distribution replace it, as a Measured one, since it sets the step.
    """

    def __init__(
        self,
        model: Model,
        N: int | None = None,
        seed: int = 0,
        dt: float | str | None = None,
        sampling: str = "equiprobable",
        start: str = "random",
        precision: str = "double",
        *,
        method: str = "rk4",
        frequencies: ArrayLike | None = None,
        phases: ArrayLike | None = None,
    ) -> None:
        check_model(model)
        options = Options(seed, dt, sampling, start, precision, method)
        self.__core__ = Integrator(*draw(model, N, options, frequencies, phases))

    def __setattr__(self, name: str, value: object) -> None:
        if name in ("K", "lam", "noise"):
            message = f"Setting {name} does not change the simulation: call retune({name}={value!r})."
            warnings.warn(message, stacklevel=2)
        super().__setattr__(name, value)

    @property
    def model(self) -> Model:
        """The present parameters. `retune` changes them."""
        return self.__core__.model

    @property
    def N(self) -> int:
        """The number of oscillators."""
        return self.__core__.N

    @property
    def dt(self) -> float:
        """The step in use."""
        return self.__core__.dt

    @property
    def time(self) -> float:
        """Since the start, in the inverse unit of the frequencies."""
        return self.__core__.clock

    @property
    def frequencies(self) -> Floats:
        """The natural frequencies, as a read-only array."""
        return self.__core__.oscillators.frequencies

    @property
    def phases(self) -> Floats:
        """A copy, in radians from 0 to 2π in the laboratory frame, in the order of `frequencies`."""
        return self.__core__.phases()

    def advance(self, duration: float) -> None:
        """Integrate for `duration`, in whole steps. A part of a step is carried over to the next call."""
        self.__core__.skip(self.__core__.claim_steps(duration))

    def record(self, duration: float, every: float | None = None, phases: bool = False) -> Trace:
        """Advance by `duration`, and return a Trace of `t`, `Z`, `r` and `zeta`, and with `phases` those too.

        `every` is the time between samples: by default about 0.1/width, or one step if that is longer. The first
        sample lies that far after the present, so consecutive traces join up. An automatic step is shortened to divide
        `every`. With a step of your own, or while a Run measures the simulation, `every` is rounded to whole steps,
        with a warning.
        """
        return record(self.__core__, duration, every, phases)

    def retune(self, *, K: float | None = None, lam: float | None = None, noise: float | None = None) -> None:
        """Change any of the three. The phases and the clock go on, and an automatic step is chosen again."""
        old, changes = self.__core__, {"K": K, "lam": lam, "noise": noise}
        model = replace(old.model, **{name: x for name, x in changes.items() if x is not None})  # type: ignore[arg-type]
        self.__core__ = old.retuned(model, old.options)
        self.__core__.earlier_time = old.clock
        self.__core__.owed = old.owed * old.dt / self.dt

    def __repr__(self) -> str:
        return f"Simulation({self.model}, N={self.N}, time={self.time:g})"
