"""The example notebook, run without a browser and in a real JupyterLab."""

import re
import shutil
import sys
from pathlib import Path

import nbformat
import psutil
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect

from tests.browser.visit import PATIENCE
from tests.server import PATIENCE_SECONDS, ROOT, answers, free_port, running, wait_for

pytestmark = pytest.mark.slow

NOTEBOOK = ROOT / "docs/example.ipynb"


@pytest.fixture(autouse=True)
def this_python_is_the_kernel(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
    for folder in "CONFIG", "DATA", "RUNTIME":
        monkeypatch.setenv(f"JUPYTER_{folder}_DIR", str(tmp_path / folder))


def test_the_notebook_is_stored_without_outputs_and_runs():
    notebook = nbformat.read(NOTEBOOK, 4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    NotebookClient(notebook, timeout=PATIENCE_SECONDS).execute()
    assert all(cell.outputs for cell in notebook.cells if cell.cell_type == "code")


def test_the_explorer_in_jupyterlab(browser, tmp_path):
    port, lab = free_port(), [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    shutil.copy(NOTEBOOK, tmp_path)
    quiet = [
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    with running(
        [*lab, f"--port={port}", "--IdentityProvider.token=test", "--expose-app-in-browser", *quiet], cwd=tmp_path
    ) as server:
        wait_for(lambda: answers(f"http://127.0.0.1:{port}/api"))
        page = browser.new_page(viewport={"width": 1500, "height": 2600})
        page.set_default_timeout(PATIENCE)
        page.goto(f"http://127.0.0.1:{port}/lab/tree/example.ipynb?token=test")
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        readout = page.locator(".kscore-readout table")

        def converged(V):
            found = re.search(r"([\d.]+) ± ([\d.]+)", readout.inner_text())
            return found and float(found[2]) < 0.02 * V and abs(float(found[1]) / V - 1) < 0.04

        wait_for(lambda: converged(0.0689))
        slider, shown_K = page.locator(".noUi-base").first, page.locator(".bk-slider-value").first
        slider.click(position={"x": slider.bounding_box()["width"] * 0.6, "y": 4})
        expect(shown_K).not_to_have_text("3")
        for _ in range(round((5 - float(shown_K.inner_text())) / 0.04)):
            slider.locator(".noUi-handle").press("ArrowRight")
        expect(shown_K).to_have_text("5")
        wait_for(lambda: converged(0.0158))
        assert page.locator(".jp-OutputArea canvas").count() >= 6

        (kernel,) = [
            child for child in psutil.Process(server.pid).children() if "ipykernel_launcher" in child.cmdline()
        ]
        spent = kernel.cpu_times().user
        wait_for(lambda: kernel.cpu_times().user > spent + 0.2, "the kernel to work for the view")
        page.evaluate("void jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
        wait_for(lambda: kernel.cpu_percent(2) < 1, "the kernel to fall idle")
        page.close()
