"""The sentence above the picture, for each stage that the picture can be in."""

from kscore.dynamics import has_nodes
from kscore.live.stages import Destination, Stage

from .markup import digits, fragment
from .network import headlines_of_nodes
from .snapshot import Snapshot
from .wording import words_for

HELD = "The filled dots are those that it holds at this moment."
AT_REST = "At rest", "The oscillators keep their distances from each other, so r stays constant."
ON_THE_WAY = {
    Stage.NOT_YET: ("No cluster yet", "All the oscillators drift, but a chance alignment is going to grow."),
    Stage.FORMING: ("A cluster is forming", HELD),
    Stage.ADJUSTING: ("The cluster is finding its size", HELD),
    Stage.PASSING: ("This cluster cannot last", HELD),
    Stage.SWINGING: ("No steady state", "Groups of oscillators lap each other, so r keeps swinging."),
    Stage.LOOSE: ("A loose cluster", "The oscillators linger near Z, but none of them keeps pace with it."),
}


def headlines(snapshot: Snapshot, destination: Destination) -> dict[Stage, str]:
    if has_nodes(snapshot.model):
        return headlines_of_nodes(snapshot.model)
    thresholds = snapshot.comparison.theory.known_thresholds()
    at_onset = destination.mean_r < 0.5 and any(abs(snapshot.model.K - K) < 0.005 * K for K in thresholds)
    sizes = ", ".join(digits(other.r, 2) for other in snapshot.other_states)
    others = sizes and f" Also stable here: r = {sizes}."
    arrived = {Stage.INCOHERENT: _incoherent(snapshot), Stage.STEADY: _steady(snapshot, destination)}
    if snapshot.fully_locked and (destination.locked is None or not snapshot.model.K):
        arrived = dict.fromkeys(arrived, AT_REST)
    arrived = {stage: ("At the onset" if at_onset else name, text + others) for stage, (name, text) in arrived.items()}
    return {stage: fragment("state", *words) for stage, words in (ON_THE_WAY | arrived).items()}


def _incoherent(snapshot: Snapshot) -> tuple[str, str]:
    assessment = snapshot.comparison.assessment
    N = snapshot.scene.live.N
    everyone = "Both oscillators" if N == 2 else f"All {N:,} oscillators"
    if "memory" in assessment.limits:
        return "Incoherent", f"{everyone} drift, but their phases remember the aligned start."
    if assessment.state and assessment.state.r:
        return "No clear cluster", "Infinitely many oscillators would form one, but here it is lost in chance."
    return "Incoherent", f"{everyone} drift, and r is only the chance alignment of finitely many."


def _steady(snapshot: Snapshot, destination: Destination) -> tuple[str, str]:
    N = snapshot.scene.live.N
    locked = 0 if destination.locked is None else int(destination.locked.sum())
    everyone = "Both" if N == 2 else f"All {N:,}"
    words = words_for(snapshot.model)
    if locked == N:
        return words["locked"], f"{everyone} oscillators turn as one, and {words['at rest']}."
    cluster = "1 oscillator keeps pace with Z" if locked == 1 else f"{locked:,} oscillators turn as one cluster"
    rogues = "1 drifts past and shakes it" if N - locked == 1 else f"{N - locked:,} drift past and shake it"
    return "Partly synchronized", f"{'' if snapshot.estimate else 'About '}{cluster}; {rogues}{words['shaken']}."
