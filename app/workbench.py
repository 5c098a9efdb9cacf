"""One visitor's settings and the running work that follows from them."""

import math
from collections.abc import Mapping
from typing import Any

from kscore.distributions.measured import Measured
from kscore.errors import InputError
from kscore.experiments.run import Run
from kscore.live.experiment import Experiment, begin_run
from kscore.live.pool import Work
from kscore.simulation.simulation import Simulation

from .controls import fitting_coupling
from .lesson import Lesson, read_lesson
from .settings import DEFAULTS, OWN, PHASES, PHYSICS, POPULATION, Settings
from .studies import Studies

# What a preset or a lesson's step puts back to its default, unless it sets it.
SCENE = (*PHYSICS, "tab", "all_theories", "oscillator", "sweep", "there_and_back", "speed", "corotate")


class Workbench:
    """Only the visitor's mailbox changes it. The background threads just read `tasks`."""

    experiment: Experiment

    def __init__(self, link: Mapping[str, str]) -> None:
        self.settings, self.studies = Settings(), Studies()
        self.lesson: Lesson | None = None
        self.paused = False
        self.origin = ""  # how the visitor's own frequencies were read
        self.silverman = 0.0
        # Counts the cuts in the picture, after which the browser drops the clips that it holds.
        self.take = 0
        self.continuous = False
        self.complaints = self._apply(link, follow_lesson=link.keys() <= {"lesson", "step", "theme", "present"})
        if "K" not in link and not self.lesson:
            self.settings.K = DEFAULTS["K"] * self.settings.width
        self.restart()

    def tasks(self) -> list[Work]:
        return [] if self.paused else [self.experiment.work, *self.studies.tasks]

    def change(self, changes: Mapping[str, Any], restart: bool = False) -> None:
        before = self.settings.values()
        self.complaints = self._apply(changes, follow_lesson=True)
        kinds = {before["distribution"], self.settings.distribution}
        if changes.keys() == {"distribution"} and OWN in kinds and len(kinds) == 2:
            self.complaints += self.settings.apply(
                {"K": fitting_coupling(before["K"], self.settings.model().distribution)}
            )
        changed = {name for name, value in self.settings.values().items() if value != before[name]}
        if restart:
            self.restart()
        elif changed & set(PHYSICS):
            self._carry_on(changed)
        self.studies.follow(self.settings, self.experiment)

    def set_scene(self, changes: Mapping[str, Any]) -> None:
        self.change({name: DEFAULTS[name] for name in SCENE} | dict(changes) | {"lesson": ""}, restart=True)

    def restart(self) -> None:
        self.begin(begin_run(self._new_simulation(), self.settings.wait))

    def begin(self, run: Run, continuous: bool = False, paused: bool = False) -> None:
        spin = self.experiment.picture.spin if continuous else 0.0
        self.experiment = Experiment(run, spin=spin)
        self.take, self.continuous, self.paused = self.take + 1, continuous, paused
        self.studies.follow(self.settings, self.experiment)

    def clear_statistics(self) -> None:
        with self.experiment.front() as run:
            fresh = begin_run(run.simulation._copy(), self.settings.wait)
        self.experiment = Experiment(fresh, self.experiment.picture)

    def jump_to_front(self) -> None:
        self.experiment.jump_to_front()
        self.take, self.continuous = self.take + 1, False

    def _apply(self, changes: Mapping[str, Any], follow_lesson: bool) -> list[str]:
        settings = self.settings
        complaints = settings.apply(changes)
        if changes.keys() & {"lesson", "step"}:
            try:
                self.lesson = read_lesson(settings.lesson) if settings.lesson else None
            except InputError as error:
                self.lesson, settings.lesson = None, ""
                complaints.append(str(error))
            settings.step = min(settings.step, len(self.lesson.steps)) if self.lesson else 1
            if self.lesson and follow_lesson:
                scene = {name: DEFAULTS[name] for name in SCENE} | self.lesson.steps[settings.step - 1].settings
                complaints += settings.apply(scene)
        own = settings.own
        if isinstance(own, Measured) and not math.isclose(own.bandwidth, self.silverman * settings.smoothing):
            settings.own = Measured(own.frequencies, self.silverman * settings.smoothing)
        return complaints

    def _carry_on(self, changed: set[str]) -> None:
        """Keep the phases in view wherever the same oscillators go on, so that one sees the transition."""
        settings, old = self.settings, self.experiment.picture.simulation
        if changed & {*POPULATION, *PHASES}:
            simulation = self._new_simulation()
        else:
            simulation = old._retuned(settings.model(), settings.dt, settings.precision)
        same = simulation.N == old.N and not changed & set(PHASES)
        if same:
            simulation._load_turns(old._turns)
        self.begin(begin_run(simulation, settings.wait), continuous=same, paused=self.paused)

    def _new_simulation(self) -> Simulation:
        s, model = self.settings, self.settings.model()
        N = None if isinstance(model.distribution, Measured) else s.N
        return Simulation(model, N, s.seed, s.dt, s.sampling, s.start, s.precision)
