"""What has to hold of any screen."""

import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.visit import PLOT

ARRIVED = re.compile("Incoherent|Partly synchronized|Fully locked|No steady state")


def counts(tab):
    """Locked and drifting, as the headline has them."""
    expect(tab.region("state")).to_contain_text(re.compile(r"synchronized\. \d"))
    return [int(word) for word in re.findall(r"\d+", tab.region("state").inner_text().replace(",", ""))[:2]]


def check_the_screen(tab, share):
    """What has to hold of any settled screen."""
    V, page = tab.precise(share), tab.page
    expect(tab.region("notice")).to_be_empty()
    assert not re.search(r"\blam\b|[ZK]_|\b1 (drift|oscillators)\b", page.inner_text("main"))
    applying = page.locator("tr:has(mark:text('applies')) [data-testid^=V-]")
    if V and applying.count():
        assert float(applying.inner_text()) == pytest.approx(V, rel=0.07 + share)
    for place in page.locator("#plots figure").locator("visible=true").all():
        axis = f"(({{ start, end }}) => end - start)(({PLOT})('{place.get_attribute('data-plot')}').y_range)"
        page.wait_for_function(f"{axis} > 1e-5")


def check_the_picture(tab):
    if not ARRIVED.search(tab.region("state").inner_text()):
        tab.page.keyboard.press("j")
    expect(tab.region("state")).to_contain_text(ARRIVED)
    clustered = "Partly" in tab.region("state").inner_text()
    locked, drifting = counts(tab) if clustered else (int("Fully" in tab.region("state").inner_text()), 1e-9)
    coloured = np.mean([int(dot["locked"]) for dot in tab.table("circle")])
    assert coloured == pytest.approx(locked / (locked + drifting), abs=0.005)


def check_the_nodes(tab, N):
    tab.in_view("#phase-key")
    assert [node["node"] for node in tab.table("circle")] == list(map(str, range(N)))


def serious_violations(tab):
    found = [v for v in Axe().run(tab.page).response["violations"] if v["impact"] in ("serious", "critical")]
    return [(v["id"], node["html"]) for v in found for node in v["nodes"]]
