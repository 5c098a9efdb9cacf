"""One visitor's settings and the running work that follows from them."""

import math
from collections.abc import Mapping
from typing import Any

from kscore.distributions.measured import Measured, measured_without_warning
from kscore.distributions.ties import describe_spread
from kscore.errors import InputError
from kscore.live.live_run import LiveRun, begin_measurement
from kscore.live.picture import Picture
from kscore.live.pool import Work
from kscore.live.shared_runs import shared_run
from kscore.measurement.measurement import Measurement
from kscore.model import time_scale
from kscore.simulation.forgetting import forgetting_for
from kscore.simulation.integrator import Integrator
from kscore.simulation.timestep import FAST

from .couplings import fitting_coupling, fitting_noise
from .lessons import Lesson, Step, lesson_after, read_lesson
from .pins import Pin, pin_step
from .settings import DEFAULTS, OWN, PHASES, PHYSICS, POPULATION, PRESET_DEFAULTS, SKIPPED, Settings
from .tab_tasks import TabTasks

LESSON_KEYS = {"lesson", "step"}
WARM_TIME = 30.0  # time scales


class Session:
    """Only the visitor's own requests change it. The background threads just read `tasks`."""

    live: LiveRun
    picture: Picture

    def __init__(self, link: Mapping[str, str]) -> None:
        self.settings, self.tab_tasks = Settings(), TabTasks()
        self.lesson: Lesson | None = None
        self.pin: Pin | None = None
        self.paused = False
        self.origin = ""  # how the visitor's own frequencies were read
        self.default_bandwidth = 0.0
        # Counts the cuts in the picture, after which the browser drops the clips that it holds.
        self.sequence = 0
        self.continuous = False
        self._shared = False
        self.complaints = self._apply(link, follow_lesson=link.keys() <= {*LESSON_KEYS, "answer", "theme", "present"})
        # A K that suited frequencies which are gone means nothing for the distribution that takes their place.
        lost = link.get("distribution", "").strip().lower() == OWN
        if lost or ("K" not in link and not self.lesson):
            self.settings.K = DEFAULTS["K"] * self.settings.width
        if lost:
            self.settings.dt, self.settings.noise = None, 0.0
        self.restart()

    @property
    def step(self) -> Step | None:
        lesson = self.lesson  # read once, and in bounds, since the background threads ask too
        return lesson.steps[min(self.settings.step, len(lesson.steps)) - 1] if lesson else None

    @property
    def held(self) -> bool:
        """Whether the run is waiting for the student's answer."""
        step = self.step
        return bool(step and step.hold and not self.settings.answer)

    def tasks(self) -> list[Work]:
        pin = self.pin
        ghost = [pin.run.work] if pin and pin.from_lesson else []
        return [] if self.paused or self.held else [self.live.work, *ghost, *self.tab_tasks.due]

    def change(self, changes: Mapping[str, Any], restart: bool = False) -> None:
        before = self.settings.values()
        self.complaints = self._apply(changes, follow_lesson=True)
        kinds = {before["distribution"], self.settings.distribution}
        if changes.keys() == {"distribution"} and OWN in kinds and len(kinds) == 2:
            g = self.settings.model().distribution
            fitted = {"K": fitting_coupling(before["K"], g), "noise": fitting_noise(before["noise"], g)}
            self.complaints += self.settings.apply(fitted)
        changed = {name for name, value in self.settings.values().items() if value != before[name]}
        new_step = self.step if changes.keys() & LESSON_KEYS else None
        if new_step:
            self.paused = False
        elif self.held and changed & set(PHYSICS):  # the question was about other settings
            self.settings.answer = SKIPPED
        if restart or (new_step and new_step.fresh):
            self.restart()
        elif changed & set(PHYSICS):
            self._carry_on(changed)
        self.tab_tasks.follow(self.settings, self.live)

    def turn_step(self, forward: bool, reveal_first: bool = False) -> None:
        """The last step leads on to the next lesson. With `reveal_first`, an open question is run before it is left."""
        settings, lesson, step = self.settings, self.lesson, self.step
        if lesson is None or step is None:
            return
        if forward and reveal_first and step.choices and not settings.answer:
            self.change({"answer": SKIPPED})
        elif forward and settings.step == len(lesson.steps):
            self.change({"lesson": lesson_after(settings.lesson) or "", "step": 1})
        elif forward or settings.step > 1:
            self.change({"step": settings.step + (1 if forward else -1)})

    def open_link(self, link: Mapping[str, str]) -> None:
        """As the browser's Back and Forward do. How the page looks stays as it is."""
        kept = {name: getattr(self.settings, name) for name in ("theme", "present")}
        self.complaints = self._apply(DEFAULTS | dict(link) | kept, follow_lesson=False)
        self.restart()

    def load_preset(self, changes: Mapping[str, Any]) -> None:
        self.change(PRESET_DEFAULTS | dict(changes) | {"lesson": ""}, restart=True)
        if self.settings.there_and_back:
            self.tab_tasks.start_sweep(self.settings, self.live)

    def restart(self) -> None:
        job = self.settings.job()
        integrator = job.integrator()
        live = shared_run(job, self.settings.wait, integrator)
        if self.step and self.step.warm:
            integrator.skip(round(WARM_TIME * time_scale(job.model) / integrator.dt))
        self._show(live, integrator, shared=True)

    def reopen(self, run: Measurement) -> None:
        self._show(LiveRun(run), run.integrator.copy())

    def toggle_pause(self) -> None:
        if self.held:
            self.settings.answer = SKIPPED
            return
        self._stop_sharing()
        self.paused = not self.paused

    def refine(self) -> None:
        self._stop_sharing()
        self.live.refine()

    def _stop_sharing(self) -> None:
        if self._shared:
            self.live, self._shared = self.live.copy(), False

    def _measuring(self, integrator: Integrator) -> LiveRun:
        wait = self.settings.wait
        return LiveRun(begin_measurement(integrator.copy(), wait, self.settings.start), wait == "auto")

    def _show(
        self,
        live: LiveRun,
        integrator: Integrator,
        continuous: bool = False,
        paused: bool = False,
        shared: bool = False,
    ) -> None:
        self.picture = Picture(integrator, self.picture if continuous else None)
        self.live, self._shared = live, shared
        self.sequence, self.continuous, self.paused = self.sequence + 1, continuous, paused
        self.tab_tasks.follow(self.settings, self.live)

    def load_frequencies(self, g: Measured, origin: str, K: float) -> None:
        self.settings.own, self.default_bandwidth, self.origin = g, g.bandwidth, origin
        noise = fitting_noise(self.settings.noise, g)
        self.change(
            {"distribution": OWN, "K": K, "noise": noise, "dt": None, "smoothing": 1, "lesson": ""}, restart=True
        )

    def spread_ties(self) -> None:
        own = self.live.model.distribution
        if isinstance(own, Measured):
            spread = Measured(own.frequencies, ties="spread", seed=self.settings.seed)
            self.load_frequencies(spread, f"{self.origin} {describe_spread(own.frequencies)}", self.settings.K)

    def clear_statistics(self) -> None:
        with self.live.paused_measurement() as run:
            self.live, self._shared = self._measuring(run.integrator), False

    def jump_to_front(self) -> None:
        with self.live.paused_measurement() as run:
            self.picture = Picture(run.integrator.copy(), self.picture)
        self.sequence, self.continuous = self.sequence + 1, False

    def _apply(self, changes: Mapping[str, Any], follow_lesson: bool) -> list[str]:
        settings = self.settings
        complaints = settings.apply(changes)
        if changes.keys() & LESSON_KEYS:
            try:
                self.lesson = read_lesson(settings.lesson) if settings.lesson else None
            except InputError as error:
                self.lesson, settings.lesson = None, ""
                complaints.append(str(error))
            settings.step = min(settings.step, len(self.lesson.steps)) if self.lesson else 1
            if self.lesson and follow_lesson:
                wanted = PRESET_DEFAULTS | self.lesson.steps[settings.step - 1].settings
                complaints += settings.apply(wanted)
            if "answer" not in changes or not self.step:
                settings.answer = 0
            if self.lesson and self.step and self.step.pin:
                self.pin = pin_step(self.lesson.steps[settings.step - 2])
            elif self.pin and self.pin.from_lesson:
                self.pin = None
        if settings.answer > len(self.step.choices if self.step else ()):
            complaints.append(f"answer = {settings.answer} is not among this step's choices.")
            settings.answer = 0
        own = settings.own
        if isinstance(own, Measured) and not math.isclose(own.bandwidth, self.default_bandwidth * settings.smoothing):
            settings.own = measured_without_warning(own.frequencies, self.default_bandwidth * settings.smoothing)
        return complaints

    def _carry_on(self, changed: set[str]) -> None:
        """Keep the phases in view wherever the same oscillators go on, so that one sees the transition."""
        settings, old = self.settings, self.picture.integrator
        if not changed & {*POPULATION, *PHASES}:
            integrator = old.retuned(settings.model(), settings.dt or FAST, settings.precision)
        elif not changed & set(PHASES) and (integrator := self.settings.job().integrator()).N == old.N:
            integrator.set_turns(old.turns)
        else:
            paused = self.paused
            self.restart()
            if paused and not self.held:
                self.toggle_pause()
            return
        if settings.start != "aligned":  # an aligned start asks for memory
            integrator.forgetting = forgetting_for(integrator.model, settings.seed)
        self._show(self._measuring(integrator), integrator, continuous=True, paused=self.paused)
