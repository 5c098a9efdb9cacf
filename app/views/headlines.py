"""The sentence above the picture, for each stage that the picture can be in."""

import cmath

from kscore.dynamics import has_nodes, has_spikes
from kscore.live.stages import Destination, Stage

from .markup import digits, fragment
from .network import headlines_of_nodes
from .neurons import headlines_of_neurons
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
WITH_EXTRAS = {
    Stage.DRIVEN: ("Driven", "A rhythm from outside pulls on every oscillator."),
    Stage.CATCHING_UP: ("Catching up with the drive", "Z is still on its way to its place beside the drive."),
    Stage.BEATING: ("Beating against the drive", "The drive cannot hold Z, which keeps slipping or swinging."),
    Stage.UNMOVED: ("Not entrained", "The drive is too weak or too far off, and r stays near chance."),
    Stage.CHIMERA: ("A chimera", "The two populations are alike, yet one keeps in step while the other is spread out."),
    Stage.APART: ("Two clusters", "Each population keeps together, but they stand apart, so r misses this order."),
}


def headlines(snapshot: Snapshot, destination: Destination) -> dict[Stage, str]:
    if has_spikes(snapshot.model):
        return headlines_of_neurons(snapshot.scene.live.N, destination)
    usual = headlines_of_nodes(snapshot.model) if has_nodes(snapshot.model) else _of_a_cluster(snapshot, destination)
    if not snapshot.scene.settings.dynamics:
        return usual
    further = WITH_EXTRAS | {Stage.ENTRAINED: _entrained(destination)}
    return usual | {stage: fragment("state", *words) for stage, words in further.items()}


def _entrained(destination: Destination) -> tuple[str, str]:
    lead = cmath.phase(destination.mean_field or 0)
    place = f"{digits(abs(lead), 2)} rad {'ahead of' if lead > 0 else 'behind'}" if abs(lead) > 0.02 else "in line with"
    return "Entrained", f"Z keeps pace with the drive, and stays {place} it."


def _of_a_cluster(snapshot: Snapshot, destination: Destination) -> dict[Stage, str]:
    thresholds = snapshot.scene.advice.thresholds()
    at_onset = destination.mean_r < 0.5 and any(abs(snapshot.model.K - K) < 0.005 * K for K in thresholds)
    sizes = ", ".join(dict.fromkeys(digits(other.r, 2) for other in snapshot.other_states))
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
