"""One visitor's running work: the measurement, the picture, and the tasks behind the tabs."""

from dataclasses import replace

from kscore.dynamics import reference_of
from kscore.live.advice import Advice, shared_advice
from kscore.live.aside import Aside
from kscore.live.live_run import LiveRun, begin_measurement
from kscore.live.network.drawing import Drawing, shared_drawing
from kscore.live.network.picture import picture_of
from kscore.live.picture import Picture
from kscore.live.pool import Work
from kscore.live.shared_runs import shared_run, start_of
from kscore.measurement.measurement import Measurement
from kscore.model import time_scale
from kscore.simulation.forgetting import forgetting_for
from kscore.simulation.integrator import Integrator

from .remedies import search_for
from .settings import PHASES, POPULATION, WIRING, Settings
from .tab_tasks import TabTasks

WARM_TIME = 30.0  # time scales


class RunningWork:
    live: LiveRun
    picture: Picture
    advice: Advice
    drawing: Drawing | None = None  # of a network

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.tab_tasks = TabTasks()
        self.paused = self.continuous = self._shared = False
        self.is_from_the_start = True  # whether the run began at the present settings
        # Counts the cuts in the picture, after which the browser drops the clips that it holds.
        self.sequence = 0

    @property
    def aids(self) -> list[Work]:
        """The work on a slow theory, a remedy and a network's layout, which goes on while the run stands still."""
        tasks = self.drawing, search_for(self.live)
        return [*self.advice.due(), *(Aside(task.work) for task in tasks if task and task.running)]

    def restart(self, warm: bool) -> None:
        """With `warm`, the picture skips the cluster's forming."""
        live = shared_run(self._settings.job(), self._settings.wait, private=self._settings.has_own_nodes)
        self._show(live, picture_of(start_of(live, WARM_TIME * time_scale(live.model) if warm else 0)), shared=True)
        self.is_from_the_start = True

    def reopen(self, run: Measurement) -> None:
        self._show(LiveRun(run), picture_of(run.integrator.copy()))
        self.is_from_the_start = False

    def carry_on(self, changed: set[str]) -> bool:
        """Keep the phases in view, so that one sees the transition. False if other oscillators have taken over."""
        job = self._settings.job()
        old = self.picture.integrator
        if job.model.oscillator != old.model.oscillator:
            return False
        if reference_of(job.model):  # it begins again, and the phases keep their places beside it
            old = old.seen_from(self.picture.spin - self.picture.offset)
        is_regrouped = "gap" in changed or bool(job.model.populations) != bool(old.model.populations)
        if not (changed & {*POPULATION, *WIRING, *PHASES} or is_regrouped):
            integrator = old.retuned(job.model, replace(job.options, seed=old.options.seed))
        elif not changed & set(PHASES) and (integrator := job.integrator()).N == old.N:
            integrator.take_phases_of(old)
        else:
            return False
        if job.options.start == "random":  # any other start asks for memory
            integrator.forgetting = forgetting_for(job.model, job.options.seed)
        self._show(self._measuring(integrator), picture_of(integrator, self.picture), continuous=True)
        self.is_from_the_start = False
        return True

    def toggle_pause(self) -> None:
        self._stop_sharing()
        self.paused = not self.paused

    def refine(self) -> None:
        self._stop_sharing()
        self.live.refine()

    def clear_statistics(self) -> None:
        with self.live.paused_measurement() as run:
            self._take(self._measuring(run.integrator), shared=False)

    def jump_to_front(self) -> None:
        with self.live.paused_measurement() as run:
            self.picture = picture_of(run.integrator.copy(), self.picture)
        self.sequence = self.sequence + 1
        self.continuous = False

    def _stop_sharing(self) -> None:
        if self._shared:
            self._take(self.live.copy(), shared=False)

    def _take(self, live: LiveRun, shared: bool) -> None:
        self.advice = shared_advice(live, getattr(self, "advice", None))
        self.live = live
        self._shared = shared

    def _measuring(self, integrator: Integrator) -> LiveRun:
        return LiveRun(begin_measurement(integrator.copy(), self._settings.wait), self._settings.wait == "auto")

    def _show(self, live: LiveRun, picture: Picture, continuous: bool = False, shared: bool = False) -> None:
        self._take(live, shared)
        self.picture = picture
        self.continuous = continuous
        self.drawing = shared_drawing(live.model)
        self.sequence += 1
        self.paused = self.paused and continuous
        self.tab_tasks.follow(self._settings, live)
