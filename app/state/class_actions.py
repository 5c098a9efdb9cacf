"""Keeps a session and its class in step: the lecturer's moves go to the class, and the class's go to each student."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from kscore.errors import InputError, one_of
from kscore.live.classes import Class, Place, Standing, find_class, start_class

from .lesson_parser import Step
from .lessons import read_lesson
from .links import parse_link
from .session import Session
from .settings import SKIPPED

NOT_YET = "The run starts when the lecturer shows the answer. To try it now, press Explore."
NOT_SHOWN = "The run starts when you press Show the answer. Until then it waits, so that it gives nothing away."
CLASS_GONE = (
    "Your class is over, because the server was restarted or the class was left for hours. Its votes are gone. "
    "Press Start a class for a new code."
)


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
    if session.attendance.group is None:
        raise InputError("Your vote was not counted, because the class is over.")
    session.attendance.group.vote(session.attendance.browser, *map(int, words))


def command(session: Session, name: str) -> None:
    """What the class's buttons do. The class itself refuses a student who tries the lecturer's."""
    attendance = session.attendance
    browser = session.attendance.browser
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
    if reveal_first and session.attendance.lectures and standing and standing.stage in ("voting", "counted"):
        command(session, "count" if standing.stage == "voting" else "answer")
    else:
        session.change(session.progress.turn(True, reveal_first))


def reconcile(session: Session) -> None:
    """After the visitor's own action, which may have led away from the class's step or to its answer."""
    attendance = session.attendance
    settings = session.settings
    group = attendance.group
    standing = attendance.following
    if group is None or standing is None:
        return
    if not _is_at(session, standing.place):
        if attendance.lectures:
            group.go_to(attendance.browser, _place(session))
        else:
            attendance.exploring = True
    elif settings.answer and standing.stage != "answered":
        _follow(session, standing, anew=True)
        session.complaints = [NOT_SHOWN if attendance.lectures else NOT_YET]


def open_link(session: Session, query: object) -> None:
    """Back and Forward. A student who comes to the class's step by a link of the class follows it again."""
    link, in_class = parse_link(query)
    session.open_link(link)
    attendance = session.attendance
    if attendance.standing and "explore" not in in_class and _is_at(session, attendance.standing.place):
        _return(session)


def take_in_corrections(group: Class, places: Iterable[Place]) -> None:
    """A lesson's file may be edited during a class. One that cannot be read for the moment changes nothing."""
    for place in places:
        with suppress(InputError, IndexError):
            step = read_lesson(place.lesson).steps[place.step - 1]
            if (corrected := _place_of(place.lesson, place.step, step)) != place:
                group.correct(place, corrected)


def catch_up(session: Session) -> bool:
    """Whether the class had news for this session."""
    attendance = session.attendance
    if attendance.group is None:
        return False
    if attendance.group.is_over:
        attendance.leave()
        session.complaints = ["The class has ended. You can go on by yourself."]
        return True
    if attendance.lectures or not _shows_the_question(session):
        take_in_corrections(attendance.group, attendance.group.places()[:1])
    before = attendance.standing
    attendance.standing = attendance.group.standing(attendance.browser)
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
    place = standing.place
    answer = (standing.vote or SKIPPED) if standing.stage == "answered" else 0
    if anew or not _is_at(session, place) or _place(session) != place or (session.settings.answer and not answer):
        session.change({"lesson": place.lesson, "step": place.step, "answer": answer})
    elif answer != session.settings.answer:
        session.change({"answer": answer})


def _is_at(session: Session, place: Place) -> bool:
    return (session.settings.lesson, session.settings.step) == (place.lesson, place.step)


def _place(session: Session) -> Place:
    step = session.progress.step
    return _place_of(session.settings.lesson, session.settings.step, step) if step else Place()


def _place_of(lesson: str, number: int, step: Step) -> Place:
    choices = tuple(choice.striptags() for choice in step.choices)
    return Place(lesson, number, step.predict.striptags(), choices, step.right)


def _shows_the_question(session: Session) -> bool:
    """False if this page has read other words for the class's step than the class has."""
    standing = session.attendance.following
    return not (standing and _is_at(session, standing.place)) or _place(session) == standing.place
