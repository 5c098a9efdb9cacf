"""One visitor's fit of a recording."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field

from kscore.live.fit_queue import QueuedFit, fit_queue
from kscore.live.fit_summary import FitSummary, fit_in_steps
from kscore.recording import Recording
from kscore.recording.time_units import with_unit


@dataclass(frozen=True, eq=False)
class VisitorFit:
    source: str  # the file's name, and the times that were fitted
    digest: str  # of all that went into it
    task: QueuedFit[FitSummary]
    truth: Mapping[str, float] = field(default_factory=dict)  # of the synthetic sample

    @property
    def summary(self) -> FitSummary:
        assert self.task.result is not None
        return self.task.result


def digest_of(recording: Recording, name: str, kind: str) -> str:
    digest = hashlib.sha256(repr((name, kind, recording.unit, recording.values.shape)).encode())
    for numbers in recording.times, recording.values:
        digest.update(numbers.tobytes())
    return digest.hexdigest()


def queue_fit(recording: Recording, name: str, kind: str, truth: Mapping[str, float]) -> VisitorFit:
    """With the library's default seed, so that the page and `kscore fit` give the same numbers."""
    task = QueuedFit(fit_in_steps(recording, kind, seed=0), recording.values.size)
    fit_queue().add(task)
    return VisitorFit(source_of(recording, name), digest_of(recording, name, kind), task, truth)


def source_of(recording: Recording, name: str) -> str:
    return f"{name}, t = {with_unit(recording.times[0], '')} to {with_unit(recording.times[-1], recording.unit)}"
