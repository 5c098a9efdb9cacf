"""A stepper with a clock and sampling times, as the package's own code drives it."""

import cmath
import copy
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from kscore.dynamics import (
    Saved,
    SystemState,
    groups_of,
    has_groups,
    has_nodes,
    oscillator_of,
    reference_of,
    sampled_groups,
)
from kscore.dynamics.fields.past import RATE, turned
from kscore.errors import LARGEST_SEED, InputError, finite, finite_array, non_negative, one_of, whole
from kscore.estimators.group_sums import GroupSums
from kscore.estimators.node_sums import NodeSums
from kscore.model import (
    LARGEST_N,
    SAMPLE_INTERVAL,
    SAMPLINGS,
    Model,
    fixed_size,
    restored_model,
    saved_model,
    time_scale,
)
from kscore.simulation.forgetting import Forgetting, shuffled_rogues
from kscore.simulation.options import AUTO, FAST, METHODS, Options
from kscore.simulation.oscillators import Oscillators
from kscore.simulation.steppers.base import Schedule, Stepper, stored_array
from kscore.simulation.steppers.choice import stepper_for, stepper_named
from kscore.support import Complexes, Floats, Mask

MOST_STEPS = 2**62
# Oscillator-steps per kernel call: short enough for Ctrl-C to get through.
WORK_PER_CALL = 50_000_000
# Enough to tell the mean field's size and speed.
SCOUTED_SAMPLES = 20


class Integrator:
    """`stepper` is given only by a run file, which goes on with the method and the step that it was saved with."""

    def __init__(
        self,
        model: Model,
        oscillators: Oscillators,
        state: SystemState,
        options: Options,
        stepper: Stepper | None = None,
    ) -> None:
        self.model = model
        self.oscillators = oscillators
        self.options = options
        self.stepper = stepper or stepper_for(model, options, oscillators.spread)(model, oscillators, options)
        self.stepper.set_state(state)
        self.N = oscillators.frequencies.size
        self.reference = reference_of(model)
        self.dt = self.stepper.dt
        self.stride = max(1, round(SAMPLE_INTERVAL * time_scale(model) / self.dt))
        self.steps = 0
        # Spent under other parameters.
        self.earlier_time = 0.0
        self.earlier_steps = 0
        self.forgetting: Forgetting | None = None
        self.shuffled_at: float | None = None
        self.is_measured = False  # statistics then depend on the step staying as it is
        self.owed = 0.0  # the part of a step that has been asked for and not taken

    @property
    def time(self) -> float:
        return self.steps * self.dt

    @property
    def sample_interval(self) -> float:
        return self.stride * self.dt

    @cached_property
    def coarseness(self) -> int:
        """How many of the usual sampling intervals lie between two samples: more than one after a long step."""
        return max(round(self.sample_interval / (SAMPLE_INTERVAL * time_scale(self.model))), 1)

    @property
    def work_per_time(self) -> float:
        """The cost of a unit of simulated time, in RK4 steps of one oscillator."""
        return self.stepper.cost(self.model) * self.N / self.dt

    @property
    def step_work(self) -> int:
        """The most that a step costs, in oscillator-steps, with the overhead of a small N."""
        return max(round(self.N * max(self.stepper.cost(self.model), 1)), 500)

    @property
    def steps_per_call(self) -> int:
        return max(WORK_PER_CALL // self.step_work, 1)

    @property
    def clock(self) -> float:
        """`time` counts from the last change of parameters, and this from the very start."""
        return self.earlier_time + self.time

    @property
    def doubt(self) -> str:
        """About the step of a run that was saved by an earlier release."""
        if not self.stepper.is_outdated_step(self.model, self.dt, self.oscillators.spread):
            return ""
        return f"Its step of {self.dt:.3g} is too long for so weak an attraction, and its results may be far off."

    def node_sums(self) -> NodeSums | None:
        """Empty ones for `integrate`, if the oscillators feel fields of their own."""
        return None if has_groups(self.model) else NodeSums(self.N, self.dt)

    def group_sums(self) -> GroupSums | None:
        """Empty ones, if the samples tell of each population."""
        if not sampled_groups(self.model):
            return None
        return GroupSums(groups_of(self.model).starts(self.N), self.sample_interval, self.oscillators.frame)

    def speeds(self) -> Floats | None:
        """In the laboratory frame."""
        speeds = None if oscillator_of(self.model).follows_field else self.stepper.state().speeds
        return None if speeds is None else speeds + self.oscillators.frame

    def phases(self) -> Floats:
        """Radians from 0 to 2π in the laboratory frame."""
        return (math.tau * self.stepper.turns().astype(float) + self.oscillators.frame * self.clock) % math.tau

    def take_phases_of(self, other: "Integrator") -> None:
        """Each oscillator takes the phase of the one with its rank by frequency, and each node that of its place."""
        same_nodes = has_nodes(self.model) and has_nodes(other.model)
        which = slice(None) if same_nodes else other.oscillators.by_frequency[self.oscillators.ranks]
        turns, speeds, _ = other.stepper.state()
        self.stepper.set_state(SystemState(turns[which], None if speeds is None else speeds[which]))

    def skip(self, steps: int) -> None:
        """Advance without sampling, in calls short enough for Ctrl-C."""
        for done in range(0, steps, self.steps_per_call):
            self.integrate(min(steps - done, self.steps_per_call), record=False)

    def claim_steps(self, duration: float) -> int:
        """The whole steps in `duration`. The part of a step that is left goes to the next claim."""
        exact = non_negative("duration", duration) / self.dt + self.owed
        if exact > 2**53:
            raise InputError(f"duration = {duration:g} is over 2^53 steps of {self.dt:g}: shorten it.")
        steps = max(round(exact), 0)
        self.owed = exact - steps
        return steps

    def integrate(
        self, steps: int, locked: Mask | None = None, record: bool = True, nodes: NodeSums | None = None
    ) -> Complexes:
        """Return a row (Z, Z_c, …) for each sampling time passed. `nodes` needs a run without forgetting.

        Where the model has a reference, such as a drive, its phase takes the place of Z_c.
        """
        pieces = []
        end = self.steps + steps
        while self.forgetting and self.forgetting.next_look * self.stride <= end:
            pieces.append(self._watch_for_rest(self.forgetting, end, locked))
        last = self.take_steps(end - self.steps, locked, record, nodes=nodes)
        return np.concatenate([*pieces, last]) if pieces and record else last

    def next_samples(self, count: int, locked: Mask | None = None, nodes: NodeSums | None = None) -> Complexes:
        """Advance to the `count`-th sampling time from now."""
        return self.integrate(count * self.stride - self.steps % self.stride, locked, nodes=nodes)

    def take_steps(
        self,
        steps: int,
        locked: Mask | None,
        record: bool = True,
        stride: int | None = None,
        nodes: NodeSums | None = None,
    ) -> Complexes:
        """Like `integrate`, without forgetting. A `stride` makes a schedule of its own, which counts from now."""
        stride, done = (stride, 0) if stride else (self.stride, self.steps % self.stride)
        count = (done + steps) // stride if record else 0
        before = self.earlier_steps + self.steps
        schedule = Schedule(steps, stride - done, stride, count, before, self.earlier_time, self.steps, nodes)
        samples = self.stepper.advance(schedule, locked)
        if self.reference:
            sampled_steps = self.steps - done + stride * np.arange(1, count + 1)
            times = self.earlier_time + sampled_steps * self.dt
            samples[:, 1] = np.exp(1j * self.reference.angle(times, self.oscillators.frame))
        self.steps += steps
        return samples

    def retuned(self, model: Model, options: Options, state: SystemState | None = None) -> "Integrator":
        """The same oscillators under other parameters or in another state, with `time` back at 0."""
        state = state or self.stepper.state()
        if model.delay and not self.model.delay:
            state = state._replace(past={**state.past, RATE: np.array([self._present_rate()])})
        if model.inertia and state.speeds is None:
            state = state._replace(speeds=self._present_speeds())
        changed = Integrator(model, self.oscillators, state, options)
        changed.earlier_steps = self.earlier_steps + self.steps
        return changed

    def finely_sampled(self) -> "Integrator":
        """A copy for drawing curves, with samples at about the usual interval. A shorter step changes its path."""
        if self.coarseness == 1:
            return self.copy()
        finer = self.retuned(self.model, replace(self.options, dt=self.dt / self.coarseness, method=self.stepper.name))
        finer.earlier_time = self.clock  # which a drive goes by
        return finer

    def seen_from(self, turns: float) -> Self:
        """A copy in which every phase, past or present, counts from this one."""
        twin = self.copy()
        twin.stepper.set_state(turned(self.stepper.state(), -turns))
        return twin

    @property
    def reference_turns(self) -> float:
        """How far any reference has turned in the rotating frame."""
        return (self.reference.frequency - self.oscillators.frame) * self.clock / math.tau if self.reference else 0.0

    def catch_up_with(self, finer: "Integrator") -> None:
        """Take the phases and the clock of a retuned copy that has gone on with a shorter step."""
        whole_steps = math.floor(finer.time / self.dt)
        self.stepper.set_state(finer.stepper.state())
        self.steps += whole_steps
        self.earlier_steps += finer.steps - whole_steps
        self.earlier_time += max(finer.time - whole_steps * self.dt, 0)
        self.owed += finer.owed * finer.dt / self.dt
        self.forgetting = None

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.stepper = self.stepper.copy()
        return twin

    def saved_state(self, locked: Mask | None) -> Saved:
        """Plain settings and arrays, from which `from_saved_state` goes on bit for bit."""
        oscillators = self.oscillators
        settings, arrays = self.stepper.saved_state(locked)
        model_settings, model_arrays = saved_model(self.model)
        settings |= model_settings
        arrays |= model_arrays
        settings |= {"seed": self.options.seed, "precision": self.options.precision, "owed": self.owed}
        settings |= {"start": self.options.start, "step_rule": self.options.dt}
        settings |= {"method": self.options.method, "stepper": self.stepper.name}
        settings |= {"frame": oscillators.frame, "sampling": oscillators.sampling}
        settings |= {name: getattr(self, name) for name in ("dt", "stride", "steps", "earlier_steps")}
        settings |= {name: value for name in ("forgetting", "earlier_time") if (value := getattr(self, name))}
        return settings, arrays | {"frequencies": oscillators.frequencies}

    @classmethod
    def from_saved_state(cls, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> tuple[Self, Mask | None]:
        """The integrator, and the locked set that was saved with it."""
        N = whole("N", finite_array("frequencies", arrays["frequencies"]).size, 2, LARGEST_N)
        model = restored_model(settings, arrays)
        if fixed_size(model) not in (None, N):
            raise ValueError("its nodes and its frequencies differ in number")
        frame = finite("frame", settings["frame"])
        sampling = one_of("sampling", settings["sampling"], SAMPLINGS)
        oscillators = Oscillators(stored_array(arrays, "frequencies", (N,)).astype(float), frame, sampling)
        kind = stepper_named(one_of("stepper", settings.get("stepper", "rk4"), set(METHODS) - {AUTO}), model)
        options = _saved_options(settings, partial(kind.choose_step, model, spread=oscillators.spread))
        outdated_step = None
        if isinstance(options.dt, float) and kind.is_outdated_step(model, options.dt, oscillators.spread):
            outdated_step = options.dt
            options = replace(options, dt=None)  # for whatever follows a retune
        stepper = kind(model, oscillators, options, outdated_step)
        restored: Self = cls(model, oscillators, SystemState(np.zeros(N)), options, stepper)
        restored.stride = whole("stride", settings["stride"], 1, 10 * restored.stride)
        restored.steps = whole("steps", settings["steps"], 0, MOST_STEPS)
        restored.earlier_steps = whole("earlier_steps", settings.get("earlier_steps", 0), 0, MOST_STEPS // 2)
        restored.owed = finite("owed", settings["owed"])
        restored.earlier_time = non_negative("earlier_time", settings.get("earlier_time", 0))
        if "forgetting" in settings:
            *counts, calm_r, shuffled_r = settings["forgetting"]
            seed, look, calm, shuffles = (whole("forgetting", count, 0, LARGEST_SEED) for count in counts)
            look = whole("forgetting", look, restored.steps // restored.stride + 1, MOST_STEPS)
            restored.forgetting = Forgetting(seed, look, calm, shuffles, finite("r", calm_r), finite("r", shuffled_r))
        return restored, restored.stepper.restore(settings, arrays)

    def _watch_for_rest(self, state: Forgetting, end: int, locked: Mask | None) -> Complexes:
        """Runs past many looks, and goes back if one of them calls for a shuffle.

        Stopping at each would mean waiting for the GIL hundreds of times, which a busy server cannot afford.
        """
        began = self.steps
        shuffles = state.shuffles
        end = min(end, 2 * (state.next_look + 20) * self.stride)
        before = self.stepper.copy() if end > state.next_look * self.stride else None
        samples = self.take_steps(end - began, locked)
        while state.shuffles == shuffles and (look := state.next_look * self.stride) <= self.steps:
            r = float(abs(samples[state.next_look - began // self.stride - 1, 0]))
            state = state.after_look(r, self.N, self.coarseness)
        self.forgetting = state
        if state.shuffles > shuffles:
            if before:
                self.steps = began
                self.stepper = before
                samples = self.take_steps(look - began, locked)
            self._shuffle_rogues(np.random.default_rng([state.seed, 2, shuffles]))
        return samples

    def _scouted(self) -> Complexes:
        scout = self.copy()
        scout.forgetting = None
        return scout.next_samples(SCOUTED_SAMPLES)

    def _present_rate(self) -> float:
        """At which Z turns in the rotating frame."""
        return self._rate_of(self._scouted()[:, 0])

    def _present_speeds(self) -> Floats:
        """In the rotating frame, over one usual step without noise."""
        scout = self.retuned(replace(self.model, noise=0.0), Options())
        scout.earlier_time = self.clock
        detunings = self.oscillators.frequencies - self.oscillators.frame
        pulled = -scout.stepper.turns() - detunings * (scout.dt / math.tau)
        scout.skip(1)
        pulled += scout.stepper.turns()
        return detunings + (pulled - np.rint(pulled)) * (math.tau / scout.dt)

    def _rate_of(self, field: Complexes) -> float:
        return float(np.angle(field[1:] @ field[:-1].conj()) / self.sample_interval)

    def _coming_fields(self) -> list[tuple[complex, float]]:
        """For each population, its field with the size that it is going to have, and the rate at which that turns."""
        samples = self._scouted()
        if not (count := sampled_groups(self.model)):
            Z = samples[:, 0]
            H = cmath.rect(self.model.K * np.abs(Z).mean(), cmath.phase(self.stepper.field()) - self.model.lam)
            return [(H, self._rate_of(Z))]
        fields = [(H, self._rate_of(H)) for H in samples[:, 2 + count : 2 + 2 * count].T]
        return [
            (cmath.rect(abs(H).mean(), cmath.phase(H[0]) - rate * self.sample_interval), rate) for H, rate in fields
        ]

    def _shuffle_rogues(self, random: np.random.Generator) -> None:
        state = self.stepper.state()
        turns = state.turns.astype(float)
        populations = np.split(self.stepper.order(), groups_of(self.model).starts(self.N)[1:-1])
        for members, (H, rate) in zip(populations, self._coming_fields(), strict=True):
            detunings = self.oscillators.frequencies[members] - self.oscillators.frame - rate
            if np.abs(detunings).max() > abs(H):
                turns[members] = shuffled_rogues(turns[members], detunings, H, random)
                self.shuffled_at = self.time
        if self.shuffled_at == self.time:
            self.stepper.set_state(state._replace(turns=turns))


def _saved_options(settings: dict[str, Any], step_for: Callable[[float | str | None], float]) -> Options:
    """Files of the first two releases lack the start and the rule for the step, which then has to be guessed."""
    page = settings.get("page")
    method = settings.get("method", "rk4")
    rules = [settings["step_rule"]] if "step_rule" in settings else [None, FAST]
    automatic = (rule for rule in rules if rule in (None, FAST))
    rule = next((rule for rule in automatic if step_for(rule) == settings["dt"]), settings["dt"])
    start = settings.get("start", page.get("start", "random") if isinstance(page, dict) else "random")
    return Options(settings.get("seed", 0), rule, start=str(start), precision=settings["precision"], method=method)
