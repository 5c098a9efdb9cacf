"""N oscillators and their clock."""

import cmath
import copy
import math

import numpy as np
from numpy.typing import ArrayLike

from kscore.arrays import Complexes, Floats
from kscore.distributions.measured import Measured
from kscore.errors import InputError, finite_array, non_negative, one_of, whole
from kscore.model import Model, check_model
from kscore.simulation import kernel
from kscore.simulation.sampling import LARGEST_SEED, SAMPLINGS, STARTS, draw_frequencies, draw_phases
from kscore.simulation.timestep import choose_step, steps_per_sample

DEFAULT_N = 1000
LARGEST_N = 1_000_000
LARGEST_ADVANCE = 1e15  # radians in one step
PRECISIONS = {"double": np.float64, "single": np.float32}
# Oscillator-steps per kernel call: short enough for Ctrl-C to get through.
WORK_PER_CALL = 50_000_000


class Simulation:
    """The Kuramoto-Sakaguchi model, integrated by RK4 at a fixed step.

    N           2 to 1,000,000. By default 1000, or as many as the frequencies or phases given.
    seed        seeds the random phases and the random frequencies.
    dt          the step. By default 0.02/width, and at most 0.25/|K|.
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
        dt: float | None = None,
        sampling: str = "equiprobable",
        start: str = "random",
        precision: str = "double",
        *,
        frequencies: ArrayLike | None = None,
        phases: ArrayLike | None = None,
    ) -> None:
        check_model(model)
        seed = whole("seed", seed, 0, LARGEST_SEED)
        one_of("sampling", sampling, SAMPLINGS)
        one_of("start", start, STARTS)
        self._model = model
        self._dt = choose_step(model, dt)
        self._precision = one_of("precision", precision, PRECISIONS)
        if frequencies is None and isinstance(model.distribution, Measured):
            frequencies = model.distribution.frequencies
        omega = None if frequencies is None else finite_array("frequencies", frequencies)
        psi = None if phases is None else finite_array("phases", phases)
        N = _common_size(N, frequencies=omega, phases=psi)

        self._sampling = sampling if omega is None else "measured"
        # The kernel works in a rotating frame, where 314 ± 0.1 is as easy as 0 ± 0.1.
        self._frame = model.distribution.center
        if omega is None:
            omega = draw_frequencies(model.distribution, N, sampling, seed)
        elif abs(np.median(omega) - self._frame) > model.distribution.width:
            self._frame = float(np.median(omega))
        omega.flags.writeable = False
        self._frequencies = omega
        # Sorted by frequency, the locked oscillators are one index range.
        self._order = np.argsort(omega, kind="stable")
        self._stride = steps_per_sample(model, self._dt)
        self._steps = 0
        self._owed = 0.0
        self._load_turns((draw_phases(N, start, seed) if psi is None else psi)[self._order] / math.tau)

    @property
    def model(self) -> Model:
        return self._model

    @property
    def N(self) -> int:
        return self._frequencies.size

    @property
    def dt(self) -> float:
        return self._dt

    @property
    def time(self) -> float:
        return self._steps * self._dt

    @property
    def frequencies(self) -> Floats:
        return self._frequencies

    @property
    def phases(self) -> Floats:
        """Radians from 0 to 2π in the laboratory frame, in the order of `frequencies`."""
        phases = np.empty(self.N)
        phases[self._order] = self._turns
        return (math.tau * phases + self._frame * self.time) % math.tau

    def advance(self, duration: float) -> None:
        """Integrate in whole steps. A part of a step is carried over to the next call."""
        remaining = self._steps_in(duration)
        while remaining:
            steps = min(remaining, self._steps_per_call)
            self._integrate(steps, record=False)
            remaining -= steps

    def __repr__(self) -> str:
        return f"Simulation({self._model}, N={self.N}, time={self.time:g})"

    @property
    def _turns(self) -> np.ndarray:
        """A view of the phases in turns, in the rotating frame and in order of frequency."""
        return self._work[kernel.PHASE, : self.N]

    @property
    def _sample_interval(self) -> float:
        return self._stride * self._dt

    @property
    def _steps_per_call(self) -> int:
        return WORK_PER_CALL // max(self.N, 500)

    def _load_turns(self, turns: Floats) -> None:
        fastest = float(np.abs(self._frequencies - self._frame).max())
        if fastest * self._dt > LARGEST_ADVANCE:
            raise InputError(
                f"A frequency {fastest:g} from the centre loses its phase to rounding in one step of "
                f"dt = {self._dt:g}: remove it, or use a smaller dt."
            )
        advance = (self._frequencies[self._order] - self._frame) * (self._dt / math.tau)
        self._work = kernel.workspace(turns, advance, PRECISIONS[self._precision])

    def _steps_in(self, duration: float) -> int:
        exact = non_negative("duration", duration) / self._dt + self._owed
        if exact > 2**53:
            raise InputError(f"duration = {duration:g} is over 2^53 steps of {self._dt:g}: shorten it.")
        steps = max(round(exact), 0)
        self._owed = exact - steps
        return steps

    def _integrate(self, steps: int, locked: tuple[int, int] = (0, 0), record: bool = True) -> Complexes:
        """Return one row (Z, Z_c) for each sampling time passed, in the rotating frame."""
        done = self._steps % self._stride
        samples = np.empty(((done + steps) // self._stride if record else 0, 2), complex)
        coupling = cmath.rect(self._model.K * self._dt / (math.tau * self.N), -self._model.lam)
        first = self._stride - done
        kernel.integrate(self._work, self.N, coupling, steps, first, self._stride, locked, samples)
        self._steps += steps
        return samples

    def _next_sample(self, locked: tuple[int, int]) -> Complexes:
        """Advance to the next sampling time, and return Z and Z_c there."""
        return self._integrate(self._stride - self._steps % self._stride, locked)[0]

    def _field(self, members: tuple[int, int]) -> complex:
        """The share of Z that comes from an index range, in the rotating frame."""
        return complex(np.exp(1j * math.tau * self._turns[slice(*members)].astype(float)).sum() / self.N)

    def _retuned(self, model: Model, dt: float | None = None, precision: str | None = None) -> "Simulation":
        """The same oscillators and phases under another K or λ, with the clock back at 0."""
        twin = copy.copy(self)
        twin._model, twin._dt, twin._precision = model, choose_step(model, dt), precision or self._precision
        twin._stride, twin._steps, twin._owed = steps_per_sample(model, twin._dt), 0, 0.0
        twin._load_turns(self._turns)
        return twin

    def _copy(self) -> "Simulation":
        twin = copy.copy(self)
        twin._load_turns(self._turns)
        return twin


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
