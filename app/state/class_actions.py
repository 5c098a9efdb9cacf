"""Keeps a session and its class in step: the lecturer's moves go to the class, and the class's go to each student."""

from collections.abc import Mapping

from kscore.errors import InputError, one_of
from kscore.live.classes import Place, Standing, find_class, start_class

from .session import Session
from .settings import SKIPPED

NOT_YET = "The run starts when the lecturer shows the answer. To try it now, press Explore."


def leads_class(link: Mapping[str, str], browser: object) -> bool:
    try:
        return find_class(link.get("join", "")).is_led_by(str(browser))
    except InputError:
        return False


def join(session: Session, code: object, exploring: bool = False) -> None:
    attendance = session.attendance
    attendance.enter(find_class(str(code)))
    attendance.exploring = exploring and not attendance.lectures


def vote(session: Session, ballot_and_choice: object) -> None:
    words = str(ballot_and_choice).split()
    if len(words) != 2 or not all(word.isdecimal() and len(word) < 10 for word in words):
        raise InputError("A vote needs the number of its round and of its choice.")
    session.attendance.current().vote(session.attendance.browser, *map(int, words))


def command(session: Session, name: str) -> None:
    """What the class's buttons do. The class itself refuses a student who tries the lecturer's."""
    attendance, browser = session.attendance, session.attendance.browser
    commands = {
        "start": lambda: _start(session),
        "count": lambda: attendance.current().close_round(browser, "counted"),
        "again": lambda: attendance.current().vote_again(browser),
        "answer": lambda: attendance.current().close_round(browser, "answered"),
        "end": lambda: _end(session),
        "explore": lambda: setattr(attendance, "exploring", bool(attendance.group) and not attendance.lectures),
        "return": lambda: _return(session),
        "leave": attendance.leave,
    }
    commands[one_of("command", name, commands)]()


def turn(session: Session, reveal_first: bool) -> None:
    """A lecturer's clicker shows the votes, then the answer, and then the next step."""
    standing = session.attendance.standing
    if reveal_first and session.attendance.lectures and standing and standing.stage == "voting":
        command(session, "count")
    else:
        session.change(session.progress.turn(True, reveal_first))


def reconcile(session: Session) -> None:
    """After the visitor's own action, which may have led away from the class's step or to its answer."""
    attendance, settings = session.attendance, session.settings
    group, standing = attendance.group, attendance.following
    if group is None or standing is None:
        return
    if not _is_at(session, standing.place):
        if attendance.lectures:
            group.go_to(attendance.browser, _place(session))
        else:
            attendance.exploring = True
    elif settings.answer and standing.stage != "answered":
        if attendance.lectures:
            group.close_round(attendance.browser, "answered")
        else:
            _follow(session, standing, anew=True)
            session.complaints = [NOT_YET]


def catch_up(session: Session) -> bool:
    """Whether the class had news for this session."""
    attendance = session.attendance
    if attendance.group is None:
        return False
    if attendance.group.is_over:
        attendance.leave()
        session.complaints = ["The class has ended. You can go on by yourself."]
        return True
    before, attendance.standing = attendance.standing, attendance.group.standing(attendance.browser)
    if attendance.standing != before and attendance.following:
        _follow(session, attendance.following)
    return attendance.standing != before


def _start(session: Session) -> None:
    attendance = session.attendance
    attendance.enter(group := start_class(attendance.key()))
    if session.progress.step:
        group.go_to(attendance.browser, _place(session))


def _end(session: Session) -> None:
    session.attendance.current().end(session.attendance.browser)
    session.attendance.leave()


def _return(session: Session) -> None:
    attendance = session.attendance
    attendance.exploring = False
    _follow(session, attendance.current().standing(attendance.browser), anew=True)


def _follow(session: Session, standing: Standing, anew: bool = False) -> None:
    place, answer = standing.place, (standing.vote or SKIPPED) if standing.stage == "answered" else 0
    if anew or not _is_at(session, place) or (session.settings.answer and not answer):
        session.change({"lesson": place.lesson, "step": place.step, "answer": answer})
    elif answer != session.settings.answer:
        session.change({"answer": answer})


def _is_at(session: Session, place: Place) -> bool:
    return (session.settings.lesson, session.settings.step) == (place.lesson, place.step)


def _place(session: Session) -> Place:
    settings, step = session.settings, session.progress.step
    if step is None:
        return Place()
    choices = tuple(choice.striptags() for choice in step.choices)
    return Place(settings.lesson, settings.step, step.predict.striptags(), choices, step.right)
