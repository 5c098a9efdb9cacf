"""What the theory says of a live run. A slow theory is asked in the background, so that no view waits for it."""

import logging
from dataclasses import replace
from weakref import WeakKeyDictionary

from kscore.estimators.estimate import Estimate
from kscore.live.aside import Aside
from kscore.live.live_run import LiveRun
from kscore.live.pool import Work
from kscore.studies.comparison import Comparison, compare, compare_estimate
from kscore.theory import Assessment, Circumstances, Draw, has_zeta, theory_of

WORKING = "The prediction is being worked out…"
FAILED = "The theory failed here, so there is no prediction."


class Advice:
    """Of a quick theory, which answers whenever it is asked."""

    def __init__(self, run: LiveRun) -> None:
        self.model = run.model
        self.draw: Draw | None = run.draw

    @property
    def progress(self) -> int:
        """Changes whenever there is a new answer from the background."""
        return 0

    @property
    def known(self) -> tuple[bool, bool]:
        """Whether the thresholds are there, and whether the prediction is."""
        return True, True

    def thresholds(self) -> list[float]:
        return theory_of(self.model).known_thresholds()

    def comparison(self, estimate: Estimate | None, planned: Circumstances) -> Comparison:
        """For the run as it was measured or, until then, as it is planned."""
        return self._compared(estimate or planned)

    def due(self) -> list[Work]:
        return []

    def _compared(self, asked: Estimate | Circumstances) -> Comparison:
        return compare_estimate(asked) if isinstance(asked, Estimate) else compare(self.model, asked, self.draw)


class BackgroundAdvice(Advice):
    """Gives its latest answer at once, and notes the question for `work`. Until the first, it says so.

    Where only the draw is slow, the thresholds and the other theories are there from the start.
    """

    def __init__(self, run: LiveRun, earlier: Advice | None = None) -> None:
        super().__init__(run)
        self._has_quick_part = theory_of(self.model).is_quick
        self._thresholds = super().thresholds() if self._has_quick_part else None
        self._answer: Comparison | None = None
        self._asked: Estimate | Circumstances | None = None
        self._answered: Estimate | Circumstances | None = None
        self._answers = 0
        # The onset mark must not blink while K is dragged, nor the prediction at a pause.
        if isinstance(earlier, BackgroundAdvice) and replace(earlier.model, K=self.model.K) == self.model:
            self._thresholds = earlier._thresholds  # noqa: SLF001
            if (earlier.model, earlier.draw) == (self.model, self.draw):
                self._answer = earlier._answer  # noqa: SLF001

    @property
    def progress(self) -> int:
        return self._answers

    @property
    def known(self) -> tuple[bool, bool]:
        return self._thresholds is not None, self._answer is not None

    def thresholds(self) -> list[float]:
        return self._thresholds or []

    def comparison(self, estimate: Estimate | None, planned: Circumstances) -> Comparison:
        self._asked = estimate or self._asked or planned
        return self._answer or self._meanwhile(planned)

    def due(self) -> list[Work]:
        return [] if self._asked is self._answered else [Aside(self.work, urgent=self._answer is None)]

    def work(self) -> bool:
        asked = self._asked
        if asked is None or asked is self._answered:
            return False
        try:
            if self._thresholds is None:
                self._thresholds = super().thresholds()
            else:
                self._answer = _with_curves(self._compared(asked))
                self._answered = asked
        except Exception:  # the simulation is still worth watching
            logging.getLogger(__name__).exception("A theory failed")
            self._answer = self._without_answer(FAILED)
            self._answered = asked
        self._answers += 1
        return True

    def _meanwhile(self, planned: Circumstances) -> Comparison:
        waiting = self._without_answer(WORKING)
        if not self._has_quick_part:
            return waiting
        quick = compare(self.model, planned)
        assessment = replace(waiting.assessment, state=quick.assessment.state)
        return replace(waiting, assessment=assessment, predictions=quick.predictions, refusals=quick.refusals)

    def _without_answer(self, reason: str) -> Comparison:
        return Comparison.without_predictions(theory_of(self.model, self.draw), Assessment(None, None, (), reason))


def _with_curves(comparison: Comparison) -> Comparison:
    """A prediction works out its curves on first use, which must not fall to a view."""
    best = comparison.assessment.prediction
    if best and has_zeta(best):
        best.spectrum(0)
    return comparison


_advice: WeakKeyDictionary[LiveRun, Advice] = WeakKeyDictionary()


def shared_advice(run: LiveRun, earlier: Advice | None = None) -> Advice:
    """Visitors who share a run share this too. Whatever still holds of `earlier` is kept."""
    if run not in _advice:
        _advice.setdefault(run, Advice(run) if run.theory.is_quick else BackgroundAdvice(run, earlier))
    return _advice[run]
