"""How often a browser is to ask. A request costs the server more than anything that it carries."""

from typing import NamedTuple

from ..state.session import Session

# In seconds.
EAGER_REST = 0.1  # while a slow theory works for one of a few visitors
REST = 0.25
CALM_REST = 0.9  # while only the picture moves
IDLE_REST = 1.0  # in a pause
REST_PER_VISITOR = 0.02
LONGEST_REST = 2.0
FEW_VISITORS = 5


class Pace(NamedTuple):
    rest: float  # until the next request
    reach: float  # the seconds of play that the browser is to hold, besides some to spare
    usual: float  # the rest for so many visitors, which sets how finely the picture is cut


def pace_of(session: Session, visitors: int) -> Pace:
    work = session.work
    longest = IDLE_REST if session.attendance.lectures else LONGEST_REST  # a lecturer watches the votes come in
    usual = min(max(REST, REST_PER_VISITOR * visitors), longest)
    if work.paused:
        return Pace(max(usual, IDLE_REST), usual, usual)
    if work.aids and visitors <= FEW_VISITORS:
        return Pace(EAGER_REST, usual, usual)
    is_calm = work.live.finished and not (
        work.aids or work.tab_tasks.is_busy or session.fit or session.pin or session.attendance.group
    )
    rest = max(usual, CALM_REST) if is_calm else usual
    return Pace(rest, rest, usual)
