"""Lesson files. tests/browser/test_lessons.py checks what the built-in ones claim."""

import re
import shutil

import numpy as np
import pytest

import kscore as ks
from app.state.actions import perform
from app.state.lessons import lesson_files, read_lesson
from app.state.session import Session
from app.state.settings import Settings, settings_of_step
from app.views.lesson_card import lesson_card
from tests.cases import same_turns
from tests.server import FIXTURES

# For each step that a released link can name: how many choices it has, and which is right.
RELEASED = {
    "tour": [None] * 7,
    "onset": [(2, 2), (3, 2), (3, 2), (2, 2)],
    "rogues": [(3, 1), (3, 2), (2, 2), (3, 1)],
    "root-n": [(3, 2), (3, 2), (3, 2)],
    "covariance": [(3, 2), (2, 2), (3, 2), (3, 3)],
    "lag": [(3, 2), (3, 1), (2, 2)],
    "diffusion": [(2, 2), (3, 3)],
    "failures": [(2, 1), (3, 3), (3, 2), (3, 3), (2, 2)],
    "comes-and-goes": [(3, 1), (3, 3), (2, 2), (2, 2)],
    "echo": [(2, 2), (3, 3), (2, 2), (3, 2)],
    "stand-in": [(2, 2), (2, 1)],
    "noise": [None, (3, 3), (2, 2), (3, 3)],
}
# The other lessons use these without explaining them.
BASIC_TERMS = "phase coupling Z r onset cluster locked rogues frequency N ζ lag covariance σ V paper feedback settled"


def words_of(step):
    return " ".join([step.predict, *step.choices, step.explain, step.watch])


def written(tmp_path, monkeypatch, *steps):
    monkeypatch.setenv("KSCORE_LESSONS", str(tmp_path))
    (tmp_path / "mine.md").write_text("# Mine\n" + "".join(f"## Step\n{step}\n" for step in steps))
    return Session({"lesson": "mine"})


@pytest.mark.parametrize("name", lesson_files())
def test_every_step_has_valid_settings(name):
    for step in read_lesson(name).steps:
        assert Settings().apply(step.settings) == []


def test_the_hubs_lock_first_and_most_other_nodes_have_few_edges():
    model = settings_of_step(read_lesson("hubs").steps[1].settings).model()
    degrees = model.network.adjacency.sum(axis=1)
    coherence = ks.measure(model, transient=50, duration=200, dt="fast", precision="single").nodes.coherence
    assert coherence[degrees > 30].mean() > 2 * coherence[degrees < 7].mean()
    assert np.mean(degrees < degrees.mean()) > 0.5


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_link_keeps_its_step_and_its_answer(name):
    choices = [(len(step.choices), *step.right) if step.choices else None for step in read_lesson(name).steps]
    assert choices[: len(RELEASED[name])] == RELEASED[name]


@pytest.mark.parametrize("term", BASIC_TERMS.split())
def test_the_tour_introduces_a_term_in_bold_in_the_step_that_first_uses_it(term):
    word = re.compile(rf"\b{term}\b", re.IGNORECASE if len(term) > 1 else 0)
    first = next(filter(word.search, map(words_of, read_lesson("tour").steps)))
    assert word.search(" ".join(re.findall("<strong>(.*?)</strong>", first)))


@pytest.mark.parametrize("name", lesson_files())
def test_a_plain_lag_is_always_the_time_shift(name):
    for words in map(words_of, read_lesson(name).steps):
        assert "τ" in words or not re.search(r"(?<!phase )\blag\b", words)


@pytest.mark.parametrize("name", lesson_files())
def test_no_choice_can_be_mistaken_for_another_ones_letter(name):
    for step in read_lesson(name).steps:
        for letter, choice in zip("ABCDEF", step.choices, strict=False):
            assert set(re.findall(r"\b[A-F]\b", choice)) <= {letter}


def test_a_lecturers_file_is_found_however_it_was_saved(tmp_path, monkeypatch):
    monkeypatch.setenv("KSCORE_LESSONS", str(tmp_path))
    text = "# Mine\r\n## One\r\n**Set:** `K = 2, lam=pi/3`\r\nPREDICT: <b>λ</b>?\r\nWatch: *r*\r\nExplain: So."
    (tmp_path / "9-mine.md").write_bytes(text.encode("utf-16"))
    (step,) = read_lesson("mine").steps
    assert (step.settings, step.predict, step.watch) == (
        {"K": "2", "lam": "pi/3"},
        "&lt;b&gt;λ&lt;/b&gt;?",
        "<em>r</em>",
    )
    (tmp_path / "9-mine.md").write_bytes(text.encode("cp1253"))
    with pytest.raises(ks.InputError, match="save it as UTF-8"):
        read_lesson("mine")
    (tmp_path / "9-mine.md").write_text("# Mine\n## One\nSet: K=2\n")
    with pytest.raises(ks.InputError, match="step 'One'"):
        read_lesson("mine")


def test_a_lesson_of_the_first_format_runs_at_once_with_every_panel_and_keeps_its_phases(tmp_path, monkeypatch):
    monkeypatch.setenv("KSCORE_LESSONS", str(tmp_path))
    shutil.copy(FIXTURES / "lesson-format-1.md", tmp_path / "old.md")
    session = Session({"lesson": "old"})
    turns = session.work.picture.integrator.stepper.turns().copy()
    perform(session, "next", "reveal", list)
    assert (session.complaints, session.progress.held, session.progress.step.show, session.settings.K) == (
        [],
        False,
        (),
        1.2,
    )
    assert same_turns(session.work.picture.integrator.stepper.turns(), turns)
    assert all(
        words in lesson_card(session)
        for words in (session.progress.step.predict, session.progress.step.watch, session.progress.step.explain)
    )


def test_a_question_holds_the_run_until_it_is_answered_or_its_settings_change(tmp_path, monkeypatch):
    question = "Set: K=2 show=r+k\nPredict: So?\n* [ ] <b>No</b>\n* [X] Yes\nWatch: r."
    session = written(tmp_path, monkeypatch, question, question)
    assert (session.progress.step.show, session.progress.step.right, session.tasks()) == (("r", "K"), (2,), [])
    assert "&lt;b&gt;No" in lesson_card(session)
    session.change({"answer": 3})
    assert (session.progress.held, session.complaints) == (True, ["answer = 3 is not among this step's choices."])
    session.change({"answer": 1})
    assert "The answer: Yes" in lesson_card(session)
    perform(session, "next", None, list)
    assert session.progress.held
    session.change({"K": 3})
    assert session.tasks()


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ("Set: show=cirle\nWatch: .", "show = 'cirle' is unknown"),
        ("Set: show=K\nWatch: .", "show needs 1 to 4"),
        ("Set: pin=1\nWatch: .", "first step has none"),
        ("Set:\nPredict: ?\n- [ ] a\n- [ ] b\nWatch: .", "mark the right one"),
    ],
)
def test_a_mistake_in_a_lesson_is_named(tmp_path, monkeypatch, step, cause):
    (complaint,) = written(tmp_path, monkeypatch, step).complaints
    assert cause in complaint


def test_a_bad_value_names_its_line_and_the_good_ones_are_taken(tmp_path, monkeypatch):
    session = written(tmp_path, monkeypatch, "Set: K=2 colour=red\nN=many\nWatch: .")
    assert [complaint[:24] for complaint in session.complaints] == [
        "mine.md, line 3: 'colour",
        "mine.md, line 4: N = 'ma",
    ]
    assert session.settings.K == 2


def test_a_file_replaces_a_built_in_lesson_but_not_its_neighbour(tmp_path, monkeypatch):
    monkeypatch.setenv("KSCORE_LESSONS", str(tmp_path))
    (tmp_path / "1-onset.MD").write_text("# Mine\n## One\nSet:\nWatch: .")
    assert read_lesson("onset").title == "Mine"
    shutil.copy(tmp_path / "1-onset.MD", tmp_path / "2-onset.md")
    with pytest.raises(ks.InputError, match=r"1-onset\.MD and 2-onset\.md share"):
        read_lesson("onset")
    assert read_lesson("tour").steps
