"""The lesson's card, for a visitor alone or in a class, and the class's own line above it."""

from dataclasses import dataclass

from kscore.live.classes import MOST_ROUNDS, Standing

from ..state.lesson_parser import LETTERS
from ..state.lessons import lesson_after, lesson_title
from ..state.session import Session
from .markup import TEMPLATES


@dataclass(frozen=True)
class TallyRow:
    letter: str
    choice: str
    marked_right: bool
    rounds: list[tuple[int, float]]  # votes, and their share of that round's


def lesson_card(session: Session) -> str:
    settings = session.settings
    lesson = session.progress.lesson
    attendance = session.attendance
    if lesson is None:
        return ""
    later = lesson_after(settings.lesson) if settings.step == len(lesson.steps) and not settings.embed else None
    standing = attendance.following
    return TEMPLATES.get_template("lesson.html").render(
        lesson=lesson,
        step=session.progress.step,
        number=settings.step,
        answer=settings.answer,
        next_lesson=later and lesson_title(later),
        letters=LETTERS,
        standing=standing,
        lectures=attendance.lectures,
        is_no_vote=attendance.exploring,
        tally=_tally_rows(standing) if standing else [],
        may_vote_again=standing and len(standing.tallies) < MOST_ROUNDS,
    )


def class_line(session: Session) -> str:
    attendance = session.attendance
    group = attendance.group
    standing = attendance.standing
    if group is None or standing is None:
        return ""
    line = TEMPLATES.get_template("class-line.html")
    if attendance.lectures:
        voted, present = group.head_count()
        return line.render(code=group.code, standing=standing, lectures=True, voted=voted, present=present)
    return line.render(code=group.code, standing=standing, exploring=attendance.exploring)


def _tally_rows(standing: Standing) -> list[TallyRow]:
    if standing.stage == "voting" or (standing.stage != "counted" and not any(map(any, standing.tallies))):
        return []
    place = standing.place
    return [
        TallyRow(
            LETTERS[index],
            choice,
            standing.stage == "answered" and index + 1 in place.right,
            [(tally[index], tally[index] / max(sum(tally), 1)) for tally in standing.tallies],
        )
        for index, choice in enumerate(place.choices)
    ]
