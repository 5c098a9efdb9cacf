"""Networks in the browser."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.checks import check_the_screen, serious_violations

pytestmark = pytest.mark.slow

# How far the page, and the cards that can scroll, run past their room.
OVERFLOW = """() => [document.documentElement, ...document.querySelectorAll("#controls, #verdict")]
  .map((box) => box.scrollHeight - box.clientHeight)"""
# The colour in the middle of each tile of a lattice.
TILES = """(side) => {
  const canvas = document.getElementById("circle-canvas")
  const tile = Math.floor(Math.min(canvas.width, canvas.height) / side)
  const at = (middle, i) => Math.floor(middle + (i - (side - 1) / 2) * tile)
  const pen = canvas.getContext("2d")
  const pixel = (x, y) => [...pen.getImageData(at(canvas.width / 2, x), at(canvas.height / 2, side - 1 - y), 1, 1).data]
  return Array.from({ length: side * side }, (_, i) => pixel(Math.floor(i / side), i % side).slice(0, 3))
}"""


def phases_of(tab):
    return np.array([float(node["phase"]) for node in tab.table("circle")])


def test_a_random_network_gets_its_prediction_and_fits_a_laptop(visit):
    tab = visit("K=3&lam=0&noise=0.2&N=500")
    expect(tab.page.locator("#degree")).to_be_hidden()
    tab.choose("network", "random")
    tab.drag("degree", 30)
    assert (tab.link["network"], int(tab.link["degree"])) == ("random", pytest.approx(30, abs=1))
    tab.in_view("[data-testid=mean-r-predicted]")
    check_the_screen(tab, 0.03)
    assert tab.number("mean-r-predicted") == pytest.approx(tab.number("mean-r"), rel=0.03)
    for part in ".marks span", "#phase-key", "#model:has-text('A')":
        tab.in_view(part)
    assert tab.page.evaluate(OVERFLOW) == [0, 0, 0]
    assert serious_violations(tab) == []
    tab.choose("network", "all")
    expect(tab.page.locator("#phase-key")).to_be_hidden()
    assert "locked" in tab.table("circle")[0]


def test_a_twisted_ring_is_not_called_incoherent(visit):
    tab = visit()
    tab.choose("presets", "Network: a twisted ring")
    tab.page.wait_for_function("document.querySelector('[data-testid=V-measured]').textContent !== '…'")
    tab.page.keyboard.press("j")
    expect(tab.region("state")).to_contain_text("Local order")
    expect(tab.page.locator("#circle-text")).to_contain_text("the phase goes round")
    z = np.exp(1j * phases_of(tab))
    twists = abs(round(np.angle(z / np.roll(z, 1)).sum() / (2 * np.pi)))
    assert (twists > 1, abs(z.mean()) < 0.1) == (True, True)
    expect(tab.page.locator("#circle-text")).to_contain_text(f"round {twists} times")


def test_the_colours_of_a_lattice_are_those_of_its_phases(visit):
    tab = visit("network=lattice&N=100&K=0&corotate=0")
    tab.click("#pause")
    tab.animation_frames(500)
    z, colours = np.exp(1j * phases_of(tab)), np.array(tab.page.evaluate(TILES, 10))
    apart, unlike = np.abs(z[:, None] - z), np.linalg.norm(colours[:, None] - colours, axis=2)
    assert np.corrcoef(apart.ravel(), unlike.ravel())[0, 1] > 0.7  # RGB is uneven. Misplaced tiles give about 0
    tab.page.locator("#N").press("ArrowRight")
    tab.answered()
    assert tab.link["N"] == "121"


def test_choosing_your_own_network_asks_for_a_file_and_changes_nothing(visit):
    tab = visit()
    tab.page.evaluate("addEventListener('kscore-ask-network', () => { window.asked = true })")
    tab.page.select_option("#network", "own")
    assert (tab.page.evaluate("window.asked"), tab.page.input_value("#network"), tab.link) == (True, "all", {})


def test_a_button_leads_to_a_prediction_and_the_bounds_wait_behind_a_disclosure(visit):
    tab = visit("network=random&N=200")
    bounds = tab.page.get_by_text("raise it to 0.05 or more")
    tab.click("text=Why not here?")
    tab.measured()
    expect(bounds).to_be_visible()
    tab.click("button:has-text('Add a little noise')")
    expect(tab.page.get_by_test_id("V-response")).to_be_visible()
    assert tab.link["noise"] == "0.1"
