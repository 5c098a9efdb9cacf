"""An earlier measurement, kept as a ghost beside the present one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from kscore.charts.chart import Chart
from kscore.errors import InputError
from kscore.live.live_run import LiveRun
from kscore.live.shared_runs import shared_run

from .lesson_parser import Step
from .settings import Settings, settings_of_step


@dataclass(frozen=True)
class Pin:
    """`charts` are those that were in view, for the tabs whose curves do not follow from an estimate."""

    settings: dict[str, Any]
    run: LiveRun
    charts: Sequence[Chart] = ()
    from_lesson: bool = False


def pin_present(settings: Settings, live: LiveRun, charts: Sequence[Chart]) -> Pin:
    if live.estimate is None:
        raise InputError("Nothing is measured yet, so there is nothing to pin.")
    return Pin(settings.values(), live.copy(), charts)


def pin_step(step: Step) -> Pin:
    """A fresh run at that step's settings, so that the ghost is the same however the student came here."""
    settings = settings_of_step(step.settings)
    return Pin(settings.values(), shared_run(settings.job(), settings.wait), from_lesson=True)
