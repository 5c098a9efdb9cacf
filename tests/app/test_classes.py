"""A class, spoken to as its browsers do."""

import base64
import csv
import itertools
import re
from dataclasses import replace
from types import SimpleNamespace

import pytest

from app.transport.responder import Responder
from kscore.live import classes, visitor
from kscore.live.capacity import capacity
from kscore.live.visitor import Visitor

LESSON = """# Quiz
## One
Set: K=1 N=20 fresh=1
Predict: =1+1 <b>or</b> more?
- [ ] -1
- [x] Two
- [ ] Three
Watch: It.
Explain: Because.
## Two
Set: K=2 N=20 fresh=1
Predict: Again?
- [x] Yes
- [ ] No
Watch: It.
## Three
Set: K=3 N=20
Watch: No question.
"""


class Browser:
    """One tab. `reload` keeps the key and the address, as a browser does."""

    def __init__(self, key, link):
        self.key, self.regions, self.page, self.told = key, {}, {"link": link}, []
        self.responder = Responder(self._hear)
        self.do()

    def do(self, action=None, argument=None):
        request = {"link": self.page["link"], "browser": self.key}
        return self._take(self.responder.answer(request | ({"action": action, "argument": argument} if action else {})))

    def reload(self):
        self.responder.close()
        self.__init__(self.key, self.page["link"])

    def text(self, region):
        return " ".join(re.sub("<[^>]*>", " ", self.regions.get(region, "")).split())

    def ballot(self, choice):
        return re.search(rf'id="vote-{choice}"[^>]*data-what="([^"]*)"', self.regions["lesson"])[1]

    def vote(self, choice):
        self.do("vote", self.ballot(choice))

    def tally(self):
        rows = re.findall(r'<th scope="row">.*?</tr>', self.regions["lesson"], re.DOTALL)
        return [[int(count) for count in re.findall(r"(\d+)</td>", row)] for row in rows]

    @property
    def settings(self):
        return self.responder.session.settings

    def _hear(self, reply):
        self.told.append(self._take(reply))

    def _take(self, reply):
        self.regions |= reply.update.get("regions", {})
        self.page |= reply.update.get("page", {})
        assert "fault" not in self.text("notice")
        return reply.update


@pytest.fixture
def hall(tmp_path, monkeypatch):
    """Actions run at once and in order, nothing is measured, and the test sets the clock."""
    (tmp_path / "quiz.md").write_text(LESSON)
    monkeypatch.setenv("KSCORE_LESSONS", str(tmp_path))
    monkeypatch.setattr(Visitor, "post", lambda self, action: action())
    monkeypatch.setattr(Visitor, "_queue_work", lambda self: None)
    monkeypatch.setattr("app.transport.responder.render_ahead", lambda look: None)
    for module, name, empty in (classes, "_classes", {}), (visitor, "_seats", set()), (visitor, "_lecterns", set()):
        monkeypatch.setattr(module, name, empty)
    # The clock is past any machine's uptime, so a time from it that outlived the test would stall later ones anywhere.
    monkeypatch.setattr(visitor, "_hushed_until", 0.0)
    keys, hall = (f"{number:032}" for number in itertools.count()), SimpleNamespace(now=1e9)
    for module in classes, visitor:
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: hall.now))

    def limit(**limits):
        for module in classes, visitor:
            monkeypatch.setattr(module, "capacity", lambda: replace(capacity(), **limits))

    hall.open, hall.limit = lambda link: Browser(next(keys), link), limit
    hall.lecturer = hall.open("lesson=quiz&present=1")
    hall.lecturer.do("class", "start")
    hall.code = hall.lecturer.page["lecturing"]
    hall.join = lambda: hall.open(f"join={hall.code}")
    return hall


def test_two_rounds_are_counted_and_nothing_shows_early(hall):
    lecturer, students = hall.lecturer, [hall.join() for _ in range(3)]
    for student, choice in zip(students, (1, 1, 3), strict=True):
        student.vote(choice)
    students[0].reload()
    assert "Your vote for A is in" in students[0].text("lesson")
    students[0].vote(2)
    lecturer.do()
    assert "3 of 3 have answered" in lecturer.text("class")
    assert lecturer.tally() == students[1].tally() == []

    lecturer.do("next", "reveal")
    assert lecturer.tally() == students[1].tally() == [[1], [1], [1]]
    assert "✓" not in students[1].text("lesson") and "Because" not in students[1].text("lesson")
    lecturer.do("class", "again")
    assert "0 of 3" in lecturer.text("class")
    students[1].vote(2)
    students[0].vote(2)
    lecturer.reload()
    lecturer.do("next", "reveal")
    assert lecturer.tally() == [[1, 0], [1, 2], [1, 0]]
    assert "Vote again" not in lecturer.text("lesson")

    assert students[0].responder.session.stopped
    lecturer.do("next", "reveal")
    assert [student.settings.answer for student in students] == [2, 2, 3]  # the third keeps the first round's
    assert not students[0].responder.session.stopped
    lecturer.do("next", "reveal")
    assert [(student.settings.K, student.settings.answer) for student in students] == [(2, 0)] * 3
    lecturer.do("back")
    assert students[2].tally() == [[1, 0], [1, 2], [1, 0]]


def test_the_tallies_download_as_text_and_name_nobody(hall):
    student = hall.join()
    student.vote(2)
    content = base64.b64decode(hall.lecturer.do("download", "tallies")["file"]["content"]).decode("utf-8-sig")
    rows = list(csv.reader(content.splitlines()))
    assert rows[0] == ["lesson", "step", "question", "round", "letter", "choice", "right", "votes"]
    assert {row[2] for row in rows[1:]} == {"'=1+1 <b>or</b> more?"}
    assert [row[4:] for row in rows[1:]] == [["A", "'-1", "0", "0"], ["B", "Two", "1", "1"], ["C", "Three", "0", "0"]]


@pytest.mark.parametrize(
    "call", [*(("class", x) for x in ("count", "again", "answer", "end")), ("download", "tallies")]
)
def test_a_student_cannot_steer(hall, call):
    student, other = hall.join(), hall.join()
    assert "file" not in student.do(*call)
    assert "Only the browser that started this class" in student.text("notice")
    other.do()
    assert "Your vote is anonymous" in other.text("lesson")


def test_the_lecturers_key_is_sent_to_no_page(hall):
    student = hall.join()
    assert hall.lecturer.key not in str([(tab.regions, tab.page) for tab in (hall.lecturer, student)])
    copy = hall.open(hall.lecturer.page["link"])
    assert (copy.page["lecturing"], copy.ballot(1)) == ("", student.ballot(1))


def test_a_late_or_impossible_vote_is_not_counted(hall):
    student = hall.join()
    late = student.ballot(1)
    hall.lecturer.do("next")
    ballot = student.ballot(1).split()[0]
    for vote, words in (late, "round had closed"), (f"{ballot} 3", "no choice 3"), ("A", "A vote needs"):
        student.do("vote", vote)
        assert words in student.text("notice")
    hall.lecturer.do("vote", student.ballot(1))
    assert "0 of 1" in hall.lecturer.text("class")


def test_a_student_explores_and_comes_back(hall):
    student = hall.join()
    student.do("set", {"K": 5})
    assert (student.settings.K, student.settings.answer) == (1, 0)
    assert "press Explore" in student.text("notice")
    student.do("class", "explore")
    student.do("set", {"K": 5})
    hall.lecturer.do("next")
    student.reload()
    assert (student.settings.K, student.text("class")[:39]) == (5, "You are exploring. The class is voting.")
    student.do("class", "return")
    assert (student.settings.K, student.settings.step) == (2, 2)
    student.do("next")
    assert "exploring" in student.text("class")
    assert hall.lecturer.do() and hall.lecturer.settings.step == 2


def test_a_slider_is_free_where_nothing_is_asked(hall):
    hall.lecturer.do("set", {"step": 3})
    student = hall.join()
    student.do("set", {"K": 5})
    student.reload()
    assert (student.settings.K, student.text("class")) == (5, f"You are in class {hall.code} . Explore")


def test_only_pages_that_are_asking_are_told(hall):
    hidden = hall.join()
    hall.now += visitor.LEASE_SECONDS + 1
    watching = hall.join()
    hall.lecturer.do("next")
    assert (len(watching.told), hidden.told) == (1, [])
    hidden.do()
    assert hidden.settings.step == watching.settings.step == 2


@pytest.mark.parametrize("code", ["", "AAAAA", "<b>x</b>"])
def test_a_wrong_code_is_named(hall, code):
    tab = hall.open(f"join={code}&N=20")
    assert "There is no class with the code" in tab.text("notice") and "<b>" not in tab.regions["notice"]
    tab.do("join", f" {hall.code[:2].lower()} {hall.code[2:]} ")
    assert (tab.text("notice"), tab.settings.lesson) == ("", "quiz")


def test_classes_are_limited_and_expire(hall):
    hall.limit(classes=1)
    student, second = hall.join(), hall.open("N=20")
    second.do("class", "start")
    assert "limit of 1 classes" in second.text("notice")
    hall.now += 3600 * classes.IDLE_HOURS + 1
    student.do()
    assert ("class has ended" in student.text("notice"), student.text("class")) == (True, "")
    second.do("class", "start")
    for _ in range(classes.LONGEST_HOURS):
        assert second.page["lecturing"]
        hall.now += 3601
        second.do()
    assert second.page["lecturing"] == ""


def test_an_ended_class_is_forgotten(hall):
    student = hall.join()
    hall.lecturer.do("class", "end")
    assert "class has ended" in student.text("notice") and "join" not in student.page["link"]
    assert "There is no class" in hall.join().text("notice")


def test_a_full_hall_never_locks_its_lecturer_out(hall):
    hall.limit(visitors=2)
    hall.lecturer.do()
    students = [hall.join() for _ in range(3)]
    assert ["places here are taken" in student.text("notice") for student in students] == [False, False, True]
    hall.lecturer.reload()
    assert (hall.lecturer.text("notice"), hall.lecturer.page["lecturing"]) == ("", hall.code)


@pytest.mark.parametrize("slip", [("pause", None), ("set", {"K": 2}), ("set", {"answer": 2})])
def test_only_showing_the_answer_shows_it(hall, slip):
    student = hall.join()
    hall.lecturer.do(*slip)
    assert "when you press Show the answer" in hall.lecturer.text("notice")
    student.vote(1)
    assert "Your vote for A is in" in student.text("lesson")
    assert "Because" not in student.text("lesson") + hall.lecturer.text("lesson")


def test_a_correction_reaches_the_tally_and_its_file(hall, tmp_path):
    early, late = hall.join(), hall.join()
    early.vote(3)
    corrected = LESSON.replace("- [x] Two\n- [ ] Three", "- [ ] Two\n- [ ] Four\n- [x] Three!")
    (tmp_path / "quiz.md").write_text(corrected)
    hall.lecturer.do()
    late.do()
    late.vote(3)
    hall.lecturer.do("class", "answer")
    assert hall.lecturer.tally() == [[0], [0], [1], [1]]
    assert "Three! ✓" in hall.lecturer.text("lesson")
    hall.lecturer.do("next")
    (tmp_path / "quiz.md").write_text(corrected.replace("[ ] Four", "[x] Four").replace("[x] Three", "[ ] Three"))
    file = base64.b64decode(hall.lecturer.do("download", "tallies")["file"]["content"]).decode("utf-8-sig")
    rows = [row for row in csv.DictReader(file.splitlines()) if row["step"] == "1"]
    assert [(row["right"], row["votes"]) for row in rows] == [("0", "0"), ("0", "0"), ("1", "1"), ("0", "1")]


def test_after_a_restart_the_lecturer_is_not_told_to_check_the_code(hall):
    classes._classes.clear()  # noqa: SLF001
    request = {"link": f"join={hall.code}", "browser": hall.lecturer.key}
    told = [Responder().answer(request | more).update["regions"]["notice"] for more in ({"led": hall.code}, {})]
    assert ["Start a class" in one for one in told] == [True, False]


def test_back_and_forward_lead_to_the_vote_again(hall):
    student = hall.join()
    first = student.page["link"]
    hall.lecturer.do("next")
    second = student.page["link"]
    student.do("open", first)
    assert "an answer here is no vote" in student.text("lesson")
    student.do("open", second)
    student.vote(1)
    assert "Your vote for A is in" in student.text("lesson")


def test_a_late_vote_is_not_spoken_of_in_the_next_round(hall):
    student = hall.join()
    ballot = student.ballot(1)
    hall.lecturer.do("class", "count")
    student.do("vote", ballot)
    assert "after its round had closed" in student.text("notice")
    hall.lecturer.do("class", "again")
    assert student.text("notice") == ""
