"""Lesson files. tests/browser/test_truth.py checks what the built-in ones claim."""

import pytest

import kscore as ks
from app.state.lessons import lesson_files, read_lesson
from app.state.settings import Settings


@pytest.mark.parametrize("name", lesson_files())
def test_every_step_has_valid_settings(name):
    for step in read_lesson(name).steps:
        assert Settings().apply(step.settings) == []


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
