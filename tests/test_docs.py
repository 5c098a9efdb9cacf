"""The manual's examples, run as they stand."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from app.state.lessons import lesson_files, read_lesson
from app.state.settings import DEFAULTS, Settings
from tests.server import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


@pytest.fixture
def run(tmp_path):
    (tmp_path / "assets").symlink_to(ROOT / "assets")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return lambda *command: subprocess.check_output(command, cwd=tmp_path, env=os.environ | {"PATH": path}, text=True)


@pytest.mark.slow
def test_the_readme_prints_what_it_says(run):
    (example,) = blocks("README.md", "python")
    printed = [float(line.split()[-1]) for line in run(sys.executable, "-c", example).splitlines()]
    assert printed == pytest.approx([float(x) for x in re.findall(r"# (0\.\d+)", example)], rel=0.03)


@pytest.mark.slow
def test_the_library_examples(run):
    assert "duration=2900, settled=True" in run(sys.executable, "-c", "\n".join(blocks("docs/library.md", "python")))


@pytest.mark.slow
def test_the_tour_runs_from_a_wheel(run, tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), tmp_path, "zip")  # the working folder comes first in the path
    tour = (ROOT / "docs/library.md").read_text().partition("## What stays")[0]
    code = "".join(re.findall(r"```python\n(.*?)```", tour, re.DOTALL))
    assert run(sys.executable, "-c", f"{code}print(ks.__file__)").splitlines()[-1].startswith(str(tmp_path))
    assert min((tmp_path / name).stat().st_size for name in ("tour.html", "tour.pdf")) > 5000


@pytest.mark.slow
def test_the_command_examples(run, tmp_path):
    run("sh", "-ec", *blocks("docs/library.md", "sh"))
    assert {path.name for path in tmp_path.iterdir()} == {
        "assets",
        "covariance.pdf",
        "sweep.csv",
        "sweep.png",
        "figures",
    }


def test_the_example_lesson(tmp_path, monkeypatch):
    monkeypatch.setenv("KSCORE_LESSONS", str(tmp_path))
    (tmp_path / "flat.md").write_text(*blocks("docs/teaching.md", "markdown"))
    assert Settings().apply(read_lesson("flat").steps[0].settings) == []


def test_every_link_parameter_and_lesson_is_documented():
    for page, names in ("dashboard", DEFAULTS), ("teaching", lesson_files()):
        text = (ROOT / f"docs/{page}.md").read_text()
        assert [name for name in names if f"`{name}`" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        file = page.parent / (target or page.name)
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
