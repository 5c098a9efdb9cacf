"""The manual's blocks, run as they stand, and its links."""

import re
import shutil
import sys
from urllib.parse import urlsplit

import pytest

import kscore as ks
from app.state.lessons import lesson_files, read_lesson
from app.state.settings import DEFAULTS, Settings
from tests.manual import PAGES, blocks, run, run_shell, tokens
from tests.server import ROOT

EACH_PAGE = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
# The files that a page's blocks say they write, as a check that they have really run.
WRITTEN = re.compile(r"""(?:savefig\(|save\((?:[^"\n]+, )?|out=|--plot |--out )"?([\w-]+\.\w+)""")


@pytest.fixture
def folder(tmp_path):
    for name in "assets", "examples":
        (tmp_path / name).symlink_to(ROOT / name)
    return tmp_path


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)], ids=lambda p: p.name)


def check_files(folder, code):
    assert [name for name in WRITTEN.findall(code) if (folder / name).stat().st_size < 200] == []


@EACH_PAGE
def test_every_block_is_of_a_kind_that_a_test_runs(page):
    """tests/deployment runs the nginx blocks."""
    kinds = {token.info if token.type == "fence" else "indented" for token in tokens(page) if token.tag == "code"}
    assert kinds <= {"python", "sh", "markdown", *(["nginx"] if page.name == "deploy.md" else [])}


@pytest.mark.slow
@pages_with("python")
def test_the_python_blocks(page, folder):
    code = "\n".join(blocks(page, "python"))
    assert "nan" not in run(folder, sys.executable, "-c", code).split()
    check_files(folder, code)


@pytest.mark.slow
@pages_with("sh")
def test_the_shell_blocks(page, folder):
    for block in blocks(page, "sh"):
        run_shell(folder, block)
        check_files(folder, block)


@pages_with("markdown")
def test_the_example_lessons(page, tmp_path, monkeypatch):
    monkeypatch.setenv("KSCORE_LESSONS", str(tmp_path))
    for number, lesson in enumerate(blocks(page, "markdown")):
        (tmp_path / f"mine{number}.md").write_text(lesson)
        assert {tuple(Settings().apply(step.settings)) for step in read_lesson(f"mine{number}").steps} == {()}


@pytest.mark.slow
def test_the_readme_prints_what_it_says(folder):
    (example,) = blocks("README.md", "python")
    printed = [float(line.split()[-1]) for line in run(folder, sys.executable, "-c", example).splitlines()]
    assert printed == pytest.approx([float(x) for x in re.findall(r"# (0\.\d+)", example)], rel=0.03)


@pytest.mark.slow
def test_the_tutorial_runs_from_a_wheel(tmp_path):
    run(ROOT, sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path)
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), tmp_path, "zip")  # the working folder comes first in the path
    code = "".join(blocks("docs/tutorial.md", "python"))
    assert run(tmp_path, sys.executable, "-c", f"{code}print(ks.__file__)").splitlines()[-1].startswith(str(tmp_path))
    assert (tmp_path / "variance.pdf").read_bytes().startswith(b"%PDF")


def test_every_link_parameter_lesson_and_public_name_is_documented():
    for page, names in ("dashboard", DEFAULTS), ("teaching", lesson_files()):
        text = (ROOT / f"docs/{page}.md").read_text()
        assert [name for name in names if f"`{name}`" not in text] == []
    text = (ROOT / "docs/library.md").read_text()
    assert [name for name in [*ks.__all__, *ks.plot.__all__] if not re.search(rf"[`.]{name}\b", text)] == []


def anchors_of(page):
    found = tokens(page)
    headings = [found[i + 1].content for i, token in enumerate(found) if token.type == "heading_open"]
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@EACH_PAGE
def test_links_lead_somewhere(page):
    parts = [part for token in tokens(page) for part in token.children or () if part.type in ("link_open", "image")]
    for link in (urlsplit(part.attrs.get("href") or part.attrs["src"]) for part in parts):
        if link.scheme:
            assert link.hostname == "localhost", "no test could check a link to another host"
        else:
            file = page.parent / (link.path or page.name)
            assert file.exists(), link.path
            assert not link.fragment or link.fragment in anchors_of(file), link.geturl()


def test_the_readme_lists_every_page():
    text = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES if f"{page.name})" not in text] == ["README.md"]
