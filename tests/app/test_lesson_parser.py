"""Lessons as people type them."""

import textwrap

import pytest

from app.state.lesson_parser import parse_lesson
from kscore import InputError
from tests.server import ROOT

PLAIN = "# T\n## One\nSet: K=2 lam=0\n\nPredict: So?\n- [ ] No\n- [x] Yes\n\nWatch: r.\n\nExplain: Thus.\n"
HIDDEN = "## Two\nSet: K=5\n\nWatch: No.\n"


def parsed(text):
    return parse_lesson(text.encode(), "mine.md")


def test_numbered_and_wrapped_answers_are_read_whole():
    steps = parse_lesson((ROOT / "tests/inputs/lesson-numbered.md").read_bytes(), "numbered.md").steps
    assert [(step.settings, step.predict, step.choices, step.right, step.watch) for step in steps] == [
        ({"K": "1"}, "How will r rise?", ("Gently", "With a jump"), (2,), "r(t)."),
        ({"K": "2"}, "How will r rise?", ("Gently, as it does for\na Gaussian", "With a jump"), (2,), "r(t)."),
    ]


@pytest.mark.parametrize(
    "text",
    [
        textwrap.indent(PLAIN, "    "),
        PLAIN.replace("- [", "\t- ["),
        PLAIN.replace("\n\n", "\n"),
        PLAIN.replace("\n", "\n\n"),
        PLAIN.replace("- [", "1) ["),
        PLAIN.replace("## ", "##\xa0").replace("- [", "-\xa0["),
        PLAIN.replace("\nWatch:", "**Watch:**"),
        PLAIN.replace("K=2 lam=0", "\n```\nK=2\nlam=0\n```"),
        PLAIN.replace("lam=0", f"lam=0\n```\n{HIDDEN}```"),
        PLAIN.replace("## One", f"~~~\n{HIDDEN}<!--\n~~~\n## One") + "<!-- -->",
        PLAIN.replace("K=2", "K=2 <!-- N=5 -->"),
        PLAIN.replace("- [x]", "<!-- - [x] Perhaps -->\n- [x]"),
        PLAIN.replace("Thus.", f"Thus. <!-- later:\n\n```\n{HIDDEN}-->"),
        PLAIN + "\n---\n",
    ],
)
def test_the_layout_does_not_change_the_step(text):
    assert parsed(text) == parsed(PLAIN)


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("`<!-- a -->`", "<code>&lt;!-- a --&gt;</code>"),
        ("\n<div>\na\n</div>", "&lt;div&gt;\na\n&lt;/div&gt;"),
        ("\n```text\n## Two\nSet: `K`\n```", "<code>## Two Set: `K`</code>"),
        ("a\n\n- Watch: b", "a\n\n- Watch: b"),
    ],
)
def test_code_and_html_are_only_text(typed, shown):
    (step,) = parsed(PLAIN.replace("Thus.", typed)).steps
    assert step.explain == shown


def test_only_an_indented_paragraph_continues_an_answer():
    (step,) = parsed(PLAIN.replace("Yes\n", "Yes\n\n  indeed\n\nThink.\n")).steps
    assert (step.predict.split(), step.choices[1].split()) == (["So?", "Think."], ["Yes", "indeed"])


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("# T\n", "", "line 1: a lesson needs"),
        ("Watch: r.", "", "line 2: step 'One' needs a 'Watch:'"),
        ("Explain:", "<!--\n\nold\n-->\nWatch:", "line 15: step 'One' has a second 'Watch:'"),
        ("lam=0", "\nlam", "line 4: 'lam' is not of the form"),
        ("lam=0", "\nfresh=2", "line 4: fresh = '2'"),
        ("lam=0", "show=K", "line 3: show needs"),
        ("lam=0", "pin=1", "line 3: pin=1"),
        ("[x]", "[ ]", "line 6: give 2 to 6"),
        ("- [x]", "b) [x]", "line 7: write an answer as"),
        ("Explain:", "<!--\nExplain:", "line 11: this comment is never closed"),
        ("Explain:", "```\nExplain:", "line 11: this code is never closed"),
    ],
)
def test_a_fault_names_its_file_and_line(old, new, fault):
    with pytest.raises(InputError, match=f"^mine.md, {fault}"):
        parsed(PLAIN.replace(old, new))


def test_a_letter_of_another_encoding_is_found():
    with pytest.raises(InputError, match=r"mine\.md, line 5: .*UTF-8"):
        parse_lesson(PLAIN.replace("So", "λ").encode("cp1253"), "mine.md")
