"""The public face of the integrator."""

import math
import warnings
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from kscore.arrays import Floats
from kscore.distributions.measured import Measured
from kscore.errors import InputError, finite_array, one_of, whole
from kscore.model import DRAWN_SAMPLINGS, Model, check_model
from kscore.simulation.integrator import LARGEST_N, Integrator
from kscore.simulation.recording import Recording, record
from kscore.simulation.sampling import LARGEST_SEED, STARTS, draw_frequencies, draw_phases

DEFAULT_N = 1000


class Simulation:
    """The Kuramoto-Sakaguchi model, integrated by RK4 at a fixed step.

    N           2 to 1,000,000. By default 1000, or as many as the frequencies or phases given.
    seed        seeds the random phases, the random frequencies and the noise.
    dt          the step. By default 0.02/width, and at most 0.25/|K| and 0.02/noise. "fast" allows 0.1/width.
    sampling    "equiprobable" or "random". A Measured distribution is simulated as it is.
    start       "random" or "aligned" phases.
    precision   "double" or "single".
    frequencies, phases   explicit values, which take the place of `sampling` and `start`.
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
        frequencies: ArrayLike | None = None,
        phases: ArrayLike | None = None,
    ) -> None:
        check_model(model)
        seed = whole("seed", seed, 0, LARGEST_SEED)
        one_of("sampling", sampling, DRAWN_SAMPLINGS)
        one_of("start", start, STARTS)
        if frequencies is None and isinstance(model.distribution, Measured):
            frequencies = model.distribution.frequencies
        omega = None if frequencies is None else finite_array("frequencies", frequencies)
        psi = None if phases is None else finite_array("phases", phases)
        N = _common_size(N, frequencies=omega, phases=psi)

        frame = model.distribution.center
        if omega is None:
            omega = draw_frequencies(model.distribution, N, sampling, seed)
        else:
            sampling = "measured"
            if abs(np.median(omega) - frame) > model.distribution.width:
                frame = float(np.median(omega))
        turns = (draw_phases(N, start, seed) if psi is None else psi)[np.argsort(omega, kind="stable")] / math.tau
        self.__core__ = Integrator(
            model, omega, turns, frame=frame, sampling=sampling, dt=dt, precision=precision, seed=seed
        )

    def __setattr__(self, name: str, value: object) -> None:
        if name in ("K", "lam", "noise"):
            warnings.warn(
                f"Setting {name} does not change the simulation: call retune({name}={value!r}).", stacklevel=2
            )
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
        return self.__core__.frequencies

    @property
    def phases(self) -> Floats:
        """A copy, in radians from 0 to 2π in the laboratory frame, in the order of `frequencies`."""
        return self.__core__.phases()

    def advance(self, duration: float) -> None:
        """Integrate for `duration`, in whole steps. A part of a step is carried over to the next call."""
        self.__core__.skip(self.__core__.claim_steps(duration))

    def record(self, duration: float, every: float | None = None, phases: bool = False) -> Recording:
        """Advance by `duration`, and return the arrays `t`, `Z`, `r` and `zeta`, and with `phases` those too.

        `every` is the time between samples, rounded to whole steps: by default 0.1/width. The first sample
        lies that far after the present, so consecutive recordings join up.
        """
        return record(self.__core__, duration, every, phases)

    def retune(self, *, K: float | None = None, lam: float | None = None, noise: float | None = None) -> None:
        """Change any of the three. The phases and the clock go on, and an automatic step is chosen again."""
        old, changes = self.__core__, {"K": K, "lam": lam, "noise": noise}
        model = replace(old.model, **{name: x for name, x in changes.items() if x is not None})  # type: ignore[arg-type]
        self.__core__ = old.retuned(model, old.step_rule)
        self.__core__.earlier_time = old.clock

    def __repr__(self) -> str:
        return f"Simulation({self.model}, N={self.N}, time={self.time:g})"


def _common_size(N: int | None, **given: Floats | None) -> int:
    for name, values in given.items():
        if values is None:
            continue
        if values.ndim != 1:
            raise InputError(f"{name} has shape {values.shape}: give a flat list, one per oscillator.")
        if N is not None and values.size != N:
            raise InputError(f"There are {values.size} {name}, but N = {N}: match them, or leave N out.")
        N = values.size
    return whole("N", DEFAULT_N if N is None else N, 2, LARGEST_N)
