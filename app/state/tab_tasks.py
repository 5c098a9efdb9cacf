"""Which task behind each tab belongs to the present settings. A stale one is dropped at once."""

from dataclasses import replace

import numpy as np

from kscore.dynamics import has_ages, has_band, oscillator_of, parameters
from kscore.errors import InputError
from kscore.live.aside import Aside
from kscore.live.capacity import capacity
from kscore.live.live_run import LiveRun
from kscore.live.pool import Work
from kscore.live.tasks import AgeingTask, ChaosTask, CurveTask, SteppedTask, SweepTask, shared_chaos, shared_curves
from kscore.measurement.job import Job
from kscore.model import with_values
from kscore.simulation.options import FAST
from kscore.theory import THEORIES, bistable_range

from .settings import Settings

SIZE_SPAN = (30, 4000)
SWEEP_SETTINGS = ("seed", "start", "precision", "method", "there_and_back")


class TabTasks:
    def __init__(self) -> None:
        self.ageing: AgeingTask | None = None
        self.chaos: ChaosTask | None = None
        self.curves: CurveTask | None = None
        self.sweep: SweepTask | None = None
        self._tab = ""
        self._is_quick = True  # the theory, which these tasks ask
        self._keys: dict[str, object] = {}

    @property
    def _present(self) -> list[SteppedTask]:
        """A sweep goes on behind other tabs. The rest works only while it is in view."""
        in_view = {"age": self.ageing, "chaos": self.chaos, "sweeps": self.curves}.get(self._tab)
        return [task for task in (in_view, self.sweep) if task]

    @property
    def due(self) -> list[Work]:
        is_quick = self._is_quick and (not self.curves or self.curves.is_quick)
        return [
            task.work if is_quick or task in (self.ageing, self.chaos) else Aside(task.work) for task in self._present
        ]

    @property
    def is_busy(self) -> bool:
        return any(task.running for task in self._present)

    def follow(self, settings: Settings, live: LiveRun) -> None:
        model = live.model
        N = live.N
        axis = settings.sweep
        self._tab = settings.tab
        self._is_quick = live.theory.is_quick
        if self._is_new("ageing", (model, N, settings.seed, settings.method)):
            self.ageing = None
        # Moving along the sweep's own axis, as a click on a point does, keeps the sweep.
        fixed = (model, None) if axis == "N" else (with_values(model, {axis: 0.0}), N)
        if self._is_new("sweep", (axis, fixed, live.sampling, *(getattr(settings, name) for name in SWEEP_SETTINGS))):
            self.sweep = None
        if self._is_new("curves", (axis, fixed, live.sampling, settings.there_and_back, settings.all_theories)):
            self.curves = None
        if settings.tab == "age" and not self.ageing and live.sampling != "measured" and has_ages(model):
            self.ageing = AgeingTask(model, N, settings.seed, settings.method)
        self.chaos = shared_chaos(replace(settings.job(), model=model)) if settings.tab == "chaos" else None
        if settings.tab == "sweeps" and not self.curves:
            theories = THEORIES if settings.all_theories else ()
            self.curves = shared_curves(model, N, axis, _span(settings, live), live.sampling, theories)

    def start_sweep(self, settings: Settings, live: LiveRun) -> None:
        axis = settings.sweep
        given = live.sampling == "measured"
        if self.curves is None:
            raise InputError("Open the Sweeps tab to start a sweep.")
        if axis == "N" and given:
            raise InputError("Your own frequencies fix N: vary K, λ or the noise instead.")
        low, high = self.curves.span
        if axis == "N":
            values = sorted({round(x) for x in np.geomspace(low, high, settings.points)})
        else:
            grid = np.linspace(low, high, settings.points + (low == 0))[-settings.points :]
            values = [float(f"{x:.4g}") for x in grid]  # type: ignore[misc]
        base = Job(live.model, live.N, replace(settings.job().options, dt=FAST, method=settings.method))
        self.sweep = SweepTask(base, axis, list(values), settings.there_and_back and axis != "N")

    def nearest_point(self, axis: str, x: float) -> float | None:
        measured = [row[axis] for rows in self.sweep.rows.values() for row in rows] if self.sweep else []
        return min(measured, key=lambda value: abs(np.log(value / x) if axis == "N" else value - x), default=None)

    def _is_new(self, name: str, key: object) -> bool:
        new = self._keys.get(name) != key
        self._keys[name] = key
        return new


def _span(settings: Settings, live: LiveRun) -> tuple[float, float]:
    may_loop = settings.sweep == "K" and settings.there_and_back and has_band(live.model)
    if may_loop and (loop := bistable_range(live.model)):
        margin = max(loop[1] - loop[0], 0.05 * loop[1])
        return max(loop[0] - margin, 0), loop[1] + margin
    if settings.sweep == "N":
        return SIZE_SPAN[0], min(SIZE_SPAN[1], capacity().N)
    varied = parameters()[settings.sweep]
    return varied.swept or oscillator_of(live.model).span(live.model, varied)
