"""The oscillators and their clock, as the package's own code drives them."""

import cmath
import copy
import math
from typing import Any, Self

import numpy as np

from kscore.arrays import Complexes, Floats
from kscore.distributions.interface import from_record, to_record
from kscore.errors import InputError, finite, finite_array, non_negative, one_of, whole
from kscore.model import SAMPLINGS, Model
from kscore.simulation import kernel, noisy_kernel
from kscore.simulation.forgetting import Forgetting, shuffled_rogues
from kscore.simulation.sampling import LARGEST_SEED
from kscore.simulation.timestep import FAST, choose_step, steps_per_sample

LARGEST_N = 1_000_000
MOST_STEPS = 2**62
LARGEST_ADVANCE = 1e15  # radians in one step
PRECISIONS = {"double": np.float64, "single": np.float32}
# Oscillator-steps per kernel call: short enough for Ctrl-C to get through.
WORK_PER_CALL = 50_000_000
# Enough to tell the mean field's size and speed.
SCOUTED_SAMPLES = 20


class Integrator:
    """Works in a frame that rotates at `frame`, where 314 ± 0.1 is as easy as 0 ± 0.1.

    `turns` and every index range are in ascending order of frequency, where the locked oscillators are one range.
    """

    def __init__(
        self,
        model: Model,
        frequencies: Floats,
        turns: Floats,
        *,
        frame: float,
        sampling: str,
        dt: float | str | None,
        precision: str,
        seed: int,
    ) -> None:
        frequencies.flags.writeable = False
        self.model, self.frequencies, self.frame, self.sampling = model, frequencies, frame, sampling
        self.N, self.sorted_frequencies = frequencies.size, np.sort(frequencies)
        self.dt, self.precision = choose_step(model, dt), one_of("precision", precision, PRECISIONS)
        self.stride = steps_per_sample(model, self.dt)
        self.step_rule = dt  # None or "fast" where it was chosen for the model
        self.steps = 0
        self.earlier_time = 0.0  # spent under other parameters
        self.seed, self.earlier_steps = seed, 0  # which pick the kicks. No kick may come again after a change
        self.forgetting: Forgetting | None = None
        self.shuffled_at: float | None = None
        self._owed = 0.0
        self.set_turns(turns)

    @property
    def time(self) -> float:
        return self.steps * self.dt

    @property
    def turns(self) -> np.ndarray:
        """A view of the phases, in turns."""
        return self._work[kernel.PHASE, : self.N]

    @property
    def sample_interval(self) -> float:
        return self.stride * self.dt

    @property
    def steps_per_call(self) -> int:
        return WORK_PER_CALL // max(self.N, 500)

    @property
    def clock(self) -> float:
        """`time` counts from the last change of parameters, and this from the very start."""
        return self.earlier_time + self.time

    def phases(self) -> Floats:
        """Radians from 0 to 2π in the laboratory frame, in the order of `frequencies`."""
        phases = np.empty(self.N)
        phases[np.argsort(self.frequencies, kind="stable")] = self.turns
        return (math.tau * phases + self.frame * self.clock) % math.tau

    def skip(self, steps: int) -> None:
        """Advance without sampling, in calls short enough for Ctrl-C."""
        for done in range(0, steps, self.steps_per_call):
            self.integrate(min(steps - done, self.steps_per_call), record=False)

    def set_turns(self, turns: Floats) -> None:
        detunings = self.sorted_frequencies - self.frame
        fastest = float(np.abs(detunings).max())
        if fastest * self.dt > LARGEST_ADVANCE:
            raise InputError(
                f"A frequency {fastest:g} from the centre loses its phase to rounding in one step of "
                f"dt = {self.dt:g}: remove it, or use a smaller dt."
            )
        self._work = kernel.workspace(turns, detunings * (self.dt / math.tau), PRECISIONS[self.precision])

    def claim_steps(self, duration: float) -> int:
        """The whole steps in `duration`. The part of a step that is left goes to the next claim."""
        exact = non_negative("duration", duration) / self.dt + self._owed
        if exact > 2**53:
            raise InputError(f"duration = {duration:g} is over 2^53 steps of {self.dt:g}: shorten it.")
        steps = max(round(exact), 0)
        self._owed = exact - steps
        return steps

    def integrate(self, steps: int, locked: tuple[int, int] = (0, 0), record: bool = True) -> Complexes:
        """Return one row (Z, Z_c) for each sampling time passed."""
        pieces, end = [], self.steps + steps
        while self.forgetting and self.forgetting.next_look * self.stride <= end:
            pieces.append(self._watch_for_rest(self.forgetting, end, locked))
        last = self._run_kernel(end - self.steps, locked, record)
        return np.concatenate([*pieces, last]) if pieces and record else last

    def _watch_for_rest(self, state: Forgetting, end: int, locked: tuple[int, int]) -> Complexes:
        """Runs past many looks, and goes back if one of them calls for a shuffle.

        Stopping at each would mean waiting for the GIL hundreds of times, which a busy server cannot afford.
        """
        began, turns, shuffles = self.steps, self.turns.copy(), state.shuffles
        samples = self._run_kernel(min(end, 2 * (state.next_look + 20) * self.stride) - began, locked, record=True)
        while state.shuffles == shuffles and (look := state.next_look * self.stride) <= self.steps:
            state = state.after_look(float(abs(samples[state.next_look - began // self.stride - 1, 0])), self.N)
        self.forgetting = state
        if state.shuffles > shuffles:
            self.steps = began
            self.set_turns(turns)
            samples = self._run_kernel(look - began, locked, record=True)
            self._shuffle_rogues(np.random.default_rng([state.seed, 2, shuffles]))
        return samples

    def _shuffle_rogues(self, random: np.random.Generator) -> None:
        scout = self.copy()
        scout.forgetting = None
        Z = scout.next_samples(SCOUTED_SAMPLES, (0, 0))[:, 0]
        detunings = self.sorted_frequencies - self.frame - np.angle(Z[1:] @ Z[:-1].conj()) / self.sample_interval
        H = cmath.rect(self.model.K * np.abs(Z).mean(), cmath.phase(self.field()) - self.model.lam)
        if np.abs(detunings).max() > abs(H):
            self.set_turns(shuffled_rogues(self.turns, detunings, H, random))
            self.shuffled_at = self.time

    def sample_every(self, stride: int, count: int, locked: tuple[int, int]) -> Complexes:
        """Like `integrate`, on a schedule of its own that counts from now."""
        return self._run_kernel(stride * count, locked, record=True, stride=stride)

    def _run_kernel(self, steps: int, locked: tuple[int, int], record: bool, stride: int | None = None) -> Complexes:
        stride, done = (stride, 0) if stride else (self.stride, self.steps % self.stride)
        samples = np.empty(((done + steps) // stride if record else 0, 2), complex)
        coupling = cmath.rect(self.model.K * self.dt / (math.tau * self.N), -self.model.lam)
        arguments = self._work, self.N, coupling, steps, stride - done, stride, locked, samples
        if self.model.noise:
            kick = math.sqrt(3 * self.model.noise * self.dt) / math.tau
            noisy_kernel.integrate(*arguments, kick, self.seed, self.earlier_steps + self.steps)
        else:
            kernel.integrate(*arguments)
        self.steps += steps
        return samples

    def next_samples(self, count: int, locked: tuple[int, int]) -> Complexes:
        """Advance to the `count`-th sampling time from now."""
        return self.integrate(count * self.stride - self.steps % self.stride, locked)

    def field(self, members: tuple[int, int] | None = None) -> complex:
        """Z, or the share of it that comes from an index range."""
        turns = self.turns[slice(*members)] if members else self.turns
        return complex(np.exp(1j * math.tau * turns.astype(float)).sum() / self.N)

    def retuned(self, model: Model, dt: float | str | None = None, precision: str | None = None) -> "Integrator":
        """The same oscillators and phases under another K, λ or noise, with the clock back at 0."""
        options: dict[str, Any] = {"frame": self.frame, "sampling": self.sampling, "dt": dt, "seed": self.seed}
        changed = Integrator(model, self.frequencies, self.turns, precision=precision or self.precision, **options)
        changed.earlier_steps = self.earlier_steps + self.steps
        return changed

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.set_turns(self.turns)
        return twin

    def saved_state(self) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
        """Plain settings and arrays, from which `from_saved_state` goes on bit for bit."""
        settings = {"K": self.model.K, "lam": self.model.lam, "distribution": to_record(self.model.distribution)}
        settings |= {name: getattr(self, name) for name in ("dt", "sampling", "precision", "frame", "stride", "steps")}
        settings |= {"noise": self.model.noise, "seed": self.seed, "earlier_steps": self.earlier_steps}
        settings |= {"owed": self._owed} | ({"forgetting": self.forgetting} if self.forgetting else {})
        settings |= {"earlier_time": self.earlier_time} if self.earlier_time else {}
        return settings, {"frequencies": self.frequencies, "turns": self.turns}

    @classmethod
    def from_saved_state(cls, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> Self:
        frequencies = finite_array("frequencies", arrays["frequencies"])
        shape = (whole("N", frequencies.size, 2, LARGEST_N),)
        restored: Self = cls(
            Model(settings["K"], settings["lam"], from_record(settings["distribution"]), settings.get("noise", 0)),
            stored_array(arrays, "frequencies", shape).astype(float),
            stored_array(arrays, "turns", shape),
            frame=finite("frame", settings["frame"]),
            sampling=one_of("sampling", settings["sampling"], SAMPLINGS),
            dt=settings["dt"],
            precision=settings["precision"],
            seed=whole("seed", settings.get("seed", 0), 0, LARGEST_SEED),
        )
        restored.stride = whole("stride", settings["stride"], 1, 10 * restored.stride)
        restored.steps = whole("steps", settings["steps"], 0, MOST_STEPS)
        restored.earlier_steps = whole("earlier_steps", settings.get("earlier_steps", 0), 0, MOST_STEPS // 2)
        restored._owed = finite("owed", settings["owed"])
        restored.earlier_time = non_negative("earlier_time", settings.get("earlier_time", 0))
        automatic = (rule for rule in (None, FAST) if choose_step(restored.model, rule) == restored.dt)
        restored.step_rule = next(automatic, restored.dt)
        if "forgetting" in settings:
            *counts, calm_r, shuffled_r = settings["forgetting"]
            seed, look, calm, shuffles = (whole("forgetting", count, 0, LARGEST_SEED) for count in counts)
            look = whole("forgetting", look, restored.steps // restored.stride + 1, MOST_STEPS)
            restored.forgetting = Forgetting(seed, look, calm, shuffles, finite("r", calm_r), finite("r", shuffled_r))
        return restored


def stored_array(arrays: dict[str, np.ndarray], key: str, shape: tuple[int, ...]) -> np.ndarray:
    if arrays[key].shape != shape or not np.isfinite(arrays[key]).all():
        raise ValueError(f"{key} has the wrong shape or is not finite")
    return arrays[key]
