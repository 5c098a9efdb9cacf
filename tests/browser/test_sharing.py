import csv
import io
import re
import subprocess
import sys

import numpy as np
import pytest
from playwright.sync_api import expect

import kscore as ks
from tests.browser.checks import serious_violations
from tests.server import ROOT

pytestmark = pytest.mark.slow

MARKUP = "<img src=x onerror=window.attacked=1>"
VALUES = [0.26 + 0.0002 * i for i in range(-40, 41)]


def table(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_a_link_restores_every_setting_and_the_tab(visit):
    first = visit(permissions=["clipboard-read", "clipboard-write"])
    first.choose("distribution", "narrow-wide")
    first.slide("share", 0.35)
    first.type("lam", "-pi/3")
    first.type("N", "300")
    first.page.click("text=More settings")
    first.choose("sampling", "random")
    first.type("seed", 7)
    first.click("#tab-spectrum")
    first.click("#theme")
    first.page.click("text=Share")
    first.page.click("#copy-link")
    expect(first.page.locator("#link-report")).to_have_text("Copied.")
    second = visit(first.page.evaluate("navigator.clipboard.readText()").partition("?")[2])
    shown = "[...document.querySelectorAll('main input, main select')].map((e) => [e.id, e.value, e.checked])"
    assert second.page.evaluate(shown) == first.page.evaluate(shown)
    assert (second.link["share"], second.link["theme"]) == ("0.35", "dark")
    expect(second.page.locator("#tab-spectrum")).to_have_attribute("aria-selected", "true")


def test_a_bad_value_in_a_link_is_named_and_the_rest_apply(visit):
    tab = visit(f"K=inf&distribution={MARKUP}&N=250&lam=0.5")
    expect(tab.region("notice")).to_contain_text("K = inf")
    expect(tab.region("notice")).to_contain_text("<img src")
    assert tab.link == {"lam": "0.5", "N": "250"}
    assert tab.page.evaluate("window.attacked") is None


def test_each_download(visit, tmp_path):
    tab = visit("K=3&N=300")
    V = tab.measured()
    assert float(table(tab.download("[data-csv=r]"))[-1]["r"]) > 0
    assert len(table(tab.download("[data-csv=circle]"))) == 300
    assert {row["series"] for row in table(tab.download("[data-csv=density]"))} == {"g", "locked"}
    assert {row["plot"] for row in table(tab.download("[data-csv=plot2]"))} == {"Im R(τ)"}
    tab.page.click("text=Share")
    paper = next(row for row in table(tab.download("text=Data (CSV)")) if row["series"] == "paper")
    assert float(paper["y"]) == pytest.approx(0.188653907, rel=1e-6)
    assert tab.download("text=Figure (PDF)").startswith(b"%PDF")
    assert tab.download("text=Figure (PNG)").startswith(b"\x89PNG")

    (tmp_path / "rerun.py").write_bytes(tab.download("text=Python script"))
    printed = subprocess.check_output([sys.executable, tmp_path / "rerun.py"], text=True)
    assert float(re.search(r"V = (\S+)", printed)[1]) == pytest.approx(V, abs=6e-5)  # shown to three digits

    saved = tab.download("text=Run file (npz)")
    assert pytest.approx(V, abs=6e-5) == ks.Run.load(io.BytesIO(saved)).estimate().V
    other = visit("K=1")
    assert "Opened run.npz" in other.upload("run.npz", saved)
    assert other.link["K"] == "3"
    assert other.measured() == pytest.approx(V, rel=0.02)  # it measures a little further
    assert "truncated" in other.upload("run.npz", saved[:-200])


def test_a_hostile_name_and_header_stay_text(visit, tmp_path):
    tab = visit()
    content = "\n".join([f'"=cmd|{MARKUP}"', *map(str, VALUES)]).encode()
    tab.upload(f"{MARKUP}.csv", content)
    tab.page.click("[data-unit=angular]")
    assert f"Read 81 angular frequencies from {MARKUP}.csv" in tab.report()
    expect(tab.page.locator("#preview")).to_contain_text("=cmd|<img")
    tab.page.click("#use-values")
    expect(tab.region("density")).to_contain_text("=cmd|<img")
    expect(tab.region("density")).to_contain_text("smooths")
    tab.type("K", 0.01)
    tab.measured()
    exports = [tab.download("[data-csv=density]")]
    tab.page.click("text=Share")
    expect(tab.region("link-note")).to_contain_text("not in the link")
    exports += [tab.download("text=Data (CSV)"), tab.download("text=Python script")]
    assert not any(b"cmd" in export or b"<img" in export for export in exports)
    assert tab.page.evaluate("window.attacked") is None
    (tmp_path / "rerun.py").write_bytes(exports[-1])
    assert f"({tab.page.inner_text('#verdict mark')})" in subprocess.check_output(
        [sys.executable, tmp_path / "rerun.py"], text=True
    )


def test_a_refused_file_leaves_the_run_alone(visit):
    tab = visit("K=3")
    V = tab.measured()
    assert "Line 3" in tab.upload("bad.csv", b"0.1\n0.2\noops\n0.4\n")
    assert "10 MB" in tab.upload("large.csv", b"0.25\n" * 2_000_001)
    assert "100,000" in tab.upload("long.csv", b"0.25\n0.5\n" * 50_001)
    assert (tab.number("V-measured"), tab.link["K"]) == (V, "3")


def test_a_click_picks_another_column_and_unit_and_the_run_follows(visit):
    tab = visit()
    rows = [f"{MARKUP};{23.5 + i % 7 / 4 + i / 100};{0.5 + i * i / 900:.4f}" for i in range(30)]
    assert "Choose the column" in tab.upload("cells.csv", "\n".join(["cell;value;<b>night</b>", *rows]).encode())
    tab.page.click("#preview td:text-is('value')")
    assert "does not say plainly" in tab.report()
    expect(tab.page.locator("#use-values")).to_be_hidden()
    tab.page.click("#units button:has-text('mean period 24.35')")
    assert "Read 30 periods" in tab.report()
    assert serious_violations(tab) == []
    tab.page.click("#use-values")
    expect(tab.region("density")).to_contain_text("taking 'value'")
    assert np.median(tab.curve("density", "g")[0]) == pytest.approx(2 * np.pi / 24.35, rel=0.05)

    tab.page.click("text=Your data")
    tab.page.click("#preview td:text-is('<b>night</b>')")
    tab.report()
    tab.page.click("[data-unit=hz]")
    assert "Read 30 frequencies in Hz" in tab.report()
    assert tab.page.locator("#preview .marked").first.inner_text() == "0.5000"
    tab.page.click("#use-values")
    expect(tab.region("density")).to_contain_text("taking '<b>night</b>'")
    assert np.median(tab.curve("density", "g")[0]) == pytest.approx(2 * np.pi, rel=0.2)
    assert tab.page.locator("#data-dialog img, #preview td *").count() == 0
    assert tab.page.evaluate("window.attacked") is None


def test_pasting_and_the_sample(visit):
    tab = visit()
    tab.page.click("text=Your data")
    tab.page.fill("#paste", "day (h);night (h)\n23,5;24,9\n24,1;23,2\n24,6;25,0\n23,9;24,4")
    tab.page.click("#use-paste")
    assert "Choose the column" in tab.report()
    tab.page.select_option("#column", "night (h)")
    expect(tab.page.locator("#upload-report")).to_contain_text("Read 4 periods")
    tab.page.click("#use-sample")
    expect(tab.page.locator("#upload-report")).to_contain_text("Read 400 periods from synthetic")
    assert "K" not in tab.link  # it is only a preview so far
    tab.page.click("#use-values")
    expect(tab.region("density")).to_contain_text("400 periods")
    assert float(tab.link["K"]) < 0.1
    tab.choose("distribution", "gaussian")
    assert tab.link["K"] == "3.2"


def test_gaps_and_ties_are_settled_by_buttons(visit):
    tab, inputs = visit(), ROOT / "tests/inputs"
    assert "2 of 5 values are missing" in tab.upload("cells.csv", (inputs / "arrhythmic-cells.csv").read_bytes())
    assert tab.page.locator("#preview .marked").all_inner_texts() == ["24.1", "", "25.2", "NA", "23.6"]
    tab.page.click("#skip-missing")
    assert re.search("Read 3 periods.*2 skipped", tab.report(), re.DOTALL)
    assert "damaged workbook" in tab.upload("date.xlsx", (inputs / "impossible-date.xlsx").read_bytes())

    tab.upload("rounded.txt", (inputs / "periods-rounded.txt").read_bytes())
    tab.page.click("[data-unit=period]")
    assert re.search("400 periods.*ties clump", tab.report(), re.DOTALL)
    tab.page.click("#use-values")
    expect(tab.region("verdict")).to_contain_text("Many frequencies are equal")
    tab.type("K", 0.033)
    assert tab.precise(0.2) > 0.4
    tab.page.click("text=Spread them")
    expect(tab.region("density")).to_contain_text("were spread")
    assert tab.precise(0.03) == pytest.approx(0.086, rel=0.25)
