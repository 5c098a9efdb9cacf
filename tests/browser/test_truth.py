"""What the screen shows is true, however the visitor got there."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from app.state.presets import PRESETS
from tests.browser.checks import check_the_picture, check_the_screen, counts
from tests.browser.paths import beside_a_fresh_run, random_moves, walk

pytestmark = pytest.mark.slow
KEEP_HEADLINES = """(region) => {
  window.headlines = ""
  new MutationObserver(() => { window.headlines += region.textContent }).observe(region, { childList: true })
}"""

OWN_HEADLINES = {"Entrained by a drive": "Entrained", "Chimera": "A chimera", "θ-neurons": "Steady firing"}


def test_every_preset_in_order(visit):
    tab = visit("lesson=comes-and-goes&step=4&answer=1&points=3")
    for name in PRESETS:
        tab.choose("presets", name)
        print(name)
        if name.startswith("Network"):  # its nodes are coloured by phase, and a wave's V never becomes precise
            expect(tab.region("state")).to_contain_text("synchronized" if "random" in name else "Local order")
            expect(tab.page.get_by_test_id("V-measured")).to_have_text(re.compile(r"\d"))
            expect(tab.region("notice")).to_be_empty()
            continue
        check_the_screen(tab, 0.05)
        if name in OWN_HEADLINES:
            expect(tab.region("state")).to_contain_text(OWN_HEADLINES[name])
        else:
            check_the_picture(tab)
        for symbol, value in re.findall(r"([KNλ]) = ([\d.]+)", name):
            assert tab.page.input_value(f"#{symbol.replace('λ', 'lam')}-text") == value
        if "six rogues" in name:
            assert counts(tab)[1] == 6
        if "Daido" in name:
            assert tab.curve("plot1", "Daido")[1, 0] - np.pi / 4 == pytest.approx(tab.number("V-daido"), abs=0.006)
        if "Circadian" in name:
            day = 2 * np.pi / tab.number("Omega")
            expect(tab.region("story")).to_contain_text(
                re.compile(rf"24\.2 ± 0\.9 h.*1\.2 h.*day of {day:.1f} h", re.DOTALL)
            )
        if name == "Hysteresis":
            expect(tab.page.locator("#sweep-button")).to_have_text("Measure")
            rows = tab.table("plot1")
            up, down = (
                {row["x"]: float(row["y"]) for row in rows if row["series"].startswith(leg)}
                for leg in ("going", "coming")
            )
            assert sum(down[K] - up[K] > 0.3 for K in up) >= 2


@pytest.mark.parametrize("seed", [0, 1])
def test_V_does_not_depend_on_the_way_there(visit, seed):
    """benchmarks/paths.py walks thirty."""
    tab = visit()
    walk(tab, random_moves(seed))
    assert beside_a_fresh_run(tab)[2] < 1


def test_a_dissolving_cluster_is_shown_and_then_forgotten(visit):
    tab = visit()
    expect(tab.region("state")).to_contain_text("Partly synchronized")
    tab.region("state").evaluate(KEEP_HEADLINES)
    tab.slide("K", 0.3)
    tab.page.wait_for_function("window.headlines.includes('cannot last')")
    tab.page.wait_for_function("+document.getElementById('picture-time').textContent >= 26")
    t, r, zeta = np.array([(row["t"], row["r"], row["re_zeta"] or "nan") for row in tab.table("r")], float).T
    assert r[0] > 0.8
    assert r[t > 8].mean() == pytest.approx(0.028, rel=0.5)  # a few correlation times; memory would give 0.005
    assert np.isnan(zeta[0])
    assert np.nanmax(np.abs(zeta)) < 4


def test_a_full_lock_says_what_to_do(visit):
    tab = visit()
    for shape in "triangular", "uniform":
        tab.type("K", 4)
        tab.choose("distribution", shape)
        expect(tab.region("footnote")).to_contain_text("Every oscillator is locked")
        tab.click("#footnote button")
        assert tab.precise(0.1) > 0.01
        assert tab.lines()[0][0] > 0.01
