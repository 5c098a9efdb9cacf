"""Whether a fresh start, such as a link's or the script's, comes to the state that is on the screen."""

from typing import NamedTuple

from .snapshot import Snapshot

KEEPS_IT = "The run file keeps this very state."
CHOSEN = "Another state is stable too, so the link and the script start from {} phases, which usually lead to this one."
UNSURE = "This run has come here from other settings. The link and the script start anew, and may reach another state."


class Arrival(NamedTuple):
    start: str  # the one that leads here
    note: str = ""


def arrival_of(snapshot: Snapshot) -> Arrival:
    start = snapshot.scene.settings.start
    assessment = snapshot.comparison.assessment
    if snapshot.scene.is_from_the_start:
        return Arrival(start)
    if assessment.state is None or {"another state", "may twist"} & set(assessment.limits):
        return Arrival(start, f"{UNSURE} {KEEPS_IT}")
    are_smaller = {other.r < assessment.state.r for other in snapshot.other_states}
    if not are_smaller:
        return Arrival(start)
    if len(are_smaller) > 1:
        return Arrival(start, f"{UNSURE} {KEEPS_IT}")
    start = "aligned" if True in are_smaller else "random"
    return Arrival(start, f"{CHOSEN.format(start)} {KEEPS_IT}")
