"""Which theory applies to a run, and what limits it."""

from dataclasses import dataclass, field

from kscore.support import html_table
from kscore.theory.prediction import ROUGH_CURVES, Prediction
from kscore.theory.state import State

STILL_SETTLING = "still settling"
CAUTIONS = {
    "near onset": "So near the onset, at this N, no theory here is reliable.",
    "across onset": (
        "Near the onset, V and mean r come from a normal form, whose V is about 5% off and at worst a third. "
        "It does not cover R(τ) or the spectrum."
    ),
    "small cluster": "The cluster is hardly larger than the fluctuations, so the theories are only rough.",
    "few rogues": "With so few rogues, the theories are only rough.",
    "barely stable": "This state is about to start swinging, so the theories are only rough.",
    "weak mirror": "At λ = 0 and so small an r, the predicted V is a tenth or more too high.",
    "nearly mirrored": "At so small a lag, V lies between the mirror case and the general one.",
    "mirror forming": "At λ = 0, V roughly doubles while the run settles, and no theory follows that.",
    "first echo": "At so small a lag, the prediction is only rough during the first echoes.",
    "few oscillators": "With so few oscillators, the theories are only rough.",
    "few locked": "So few oscillators are locked that ζ, which is measured against them, is only roughly predicted.",
    "one oscillator": "Much of V comes from one oscillator at the cluster's edge, so the theories are only rough.",
    "weak noise": "Under so weak a noise the run still partly settles, so V may be lower by a tenth or more.",
    "faint noise": "This noise is too faint for the theory to resolve, so the predictions are those without noise.",
    "unresolved": "The theory has no answer here.",
    "memory": "No theory covers an aligned start here.",
    "another state": "The run is not in the state that the theory describes.",
    "rough network": (
        "On this network V is only rough: usually within 10%, but sometimes off by a quarter, and rarely by a factor "
        "of three."
    ),
    "weak cluster": "On a network, so weak a cluster or so large a lag makes mean r rough. It may be a tenth off.",
    "loose nodes": "Some nodes only send or only listen, or lie apart, so mean r may be several percent off.",
    "may twist": "This network can also hold twisted states, whose r is far smaller. The start decides.",
    "ties": "Many frequencies are equal. They clump, which can make V several times the prediction.",
    "one draw": "The theory is an average over draws of the frequencies; one draw scatters around it.",
    "wide scatter": "That scatter is over 8% here. With the frequencies, or their seed, the draw itself is predicted.",
    "at the edge": "Oscillators at the cluster's edge keep locking and slipping, so the prediction is only rough.",
    "strong feedback": "The fluctuations act back so strongly that the prediction is only rough.",
    "undamped": "A collective rhythm hardly dies down here, so V depends on how the run began.",
    "large lag": "At so large a lag, the rogues stir each other more than the theory allows for, so V is only rough.",
    "mirrored": "At λ = 0 these symmetric frequencies pair up as mirror images, and the predicted V is a quarter low.",
    "many rogues": "There are too many rogues to follow pair by pair, and the cheaper formula is only rough here.",
    "young run": "Evenly spaced frequencies take time to settle. Until then, V can be well above the prediction.",
    "two states": "Another state is stable too, and the start decides which of them a run stays in.",
    "mirror images": "These symmetric frequencies pair up as mirror images, which can double V.",
    "shared ring": "Populations that share their evenly spaced frequencies settle together, so V is only rough.",
    "untried ring": "Our model of a settled run is only rough with inertia, and where it makes V grow.",
    "may ignite": "With inertia, a chance alignment may grow into a cluster even below the onset.",
    ROUGH_CURVES: "The predicted R(τ) may be off by more than 15% of R(0).",
}
# These pass as the run grows older.
LIMITS_OF_AGE = ("mirror forming", "first echo")
# These do not make the predicted V rough.
MILD_LIMITS = ("one draw", STILL_SETTLING, ROUGH_CURVES)


@dataclass(frozen=True)
class Assessment:
    """The best prediction for a run and its limits, from :func:`assess`.

    Attributes
    ----------
    state
        The stable state that the run is compared with, or None if the theory finds none.
    theory
        The name of the theory that holds at the run's age, or None. It is None while the run is still settling,
        although there is then a ``prediction``.
    limits
        Short names of whatever weakens the prediction, such as ``"near onset"``. ``cautions`` explains them.
    reason
        Why the paper's prediction and this run may differ, or why there is no prediction.
    prediction
        The best prediction for this run, at its N and over its ages, or None.

    Examples
    --------
    >>> verdict = ks.assess(ks.Model(K=4, lam=np.pi / 4), N=100)
    >>> verdict.applies, verdict.limits
    (False, ('few rogues',))
    >>> verdict.cautions
    ('With so few rogues, the theories are only rough.',)
    """

    state: State | None
    theory: str | None
    limits: tuple[str, ...]
    reason: str
    prediction: Prediction | None = field(default=None, compare=False, repr=False)

    @property
    def cautions(self) -> tuple[str, ...]:
        """An explanation of each limit in words, except for ``"still settling"``, which the prediction allows for."""
        return tuple(CAUTIONS[limit] for limit in self.limits if limit != STILL_SETTLING)

    @property
    def applies(self) -> bool:
        """Whether V is predicted, with no limits but ``"still settling"``, ``"one draw"`` and ``"rough curves"``."""
        return self.prediction is not None and set(self.limits) <= set(MILD_LIMITS)

    def _repr_html_(self) -> str:
        best = self.prediction
        rows = {"prediction": best and best.theory, "V": best and best.V, "applies": self.applies}
        return html_table("Assessment", rows | {"reason": self.reason, "cautions": " ".join(self.cautions) or None})

    def __repr__(self) -> str:
        best = self.prediction
        if best is None:
            return f"Assessment(prediction=None, limits={self.limits}, reason={self.reason!r})"
        return f"Assessment(prediction={best.theory!r}, V={best.V:.5g}, applies={self.applies}, limits={self.limits})"
