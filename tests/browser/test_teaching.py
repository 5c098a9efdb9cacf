"""Questions, history, pins, the projector and the tour's pictures."""

import io
import re

import numpy as np
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from app.state.settings import TABS

pytestmark = pytest.mark.slow

# Every text that a canvas has drawn lately, with its place.
WATCH_TEXT = """() => {
  const draw = CanvasRenderingContext2D.prototype.fillText
  CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
    (this.canvas.texts ??= []).push(text)
    this.canvas.texts.splice(0, this.canvas.texts.length - 60)
    draw.call(this, text, ...place)
  }
}"""


def drawn(tab, canvas, pattern):
    found = "([id, pattern]) => document.getElementById(id).texts?.findLast((text) => RegExp(pattern).test(text))"
    return tab.page.wait_for_function(found, arg=[f"{canvas}-canvas", pattern]).json_value()


def test_a_question_holds_the_run_and_hides_its_answer(visit):
    tab = visit("lesson=failures&step=2", wait=False)
    expect(tab.page.locator("#pause")).to_have_text("Start")
    expect(tab.region("clocks")).to_contain_text("paused")
    clock = tab.region("clocks").text_content()  # not 0 if an earlier visitor has measured the same run
    tab.animation_frames(1500)
    assert tab.region("clocks").text_content() == clock
    assert float(tab.page.text_content("#picture-time")) < 1
    for part in "#plot1", "[data-testid=V-bare]", ".marks span", "#state":
        expect(tab.page.locator(part)).to_be_hidden()
    tab.page.click("#all-panels")
    expect(tab.page.locator("#r-canvas")).to_be_hidden()
    tab.click("text=Too high")
    expect(tab.page.locator("#feedback")).to_contain_text("✓ Right: Too high")
    tab.moving()
    tab.page.reload()
    expect(tab.page.locator("#feedback")).to_contain_text("✓ Right")


def test_a_clicker_and_the_browsers_back_turn_the_steps(visit):
    tab = visit("K=2.7")
    page, card = tab.page, tab.region("lesson")
    tab.choose("lessons", "diffusion")
    page.focus("#K")
    for key, words in [
        ("PageDown", "The answer: No"),
        ("PageDown", "2/2"),
        ("PageUp", "1/2"),
        *(("PageDown", words) for words in ("The answer: No", "2/2", "The answer: Slower", "1/5: Where it works")),
    ]:
        page.keyboard.press(key)
        expect(card).to_contain_text(words)
    expect(page.locator("#K-text")).to_have_value("0.5")
    page.go_back()
    expect(card).to_contain_text("The answer: Slower")
    expect(tab.region("legend")).to_contain_text("pinned: K = 2")
    page.go_back()
    expect(card).to_contain_text("1/2")
    page.go_forward()
    expect(card).to_contain_text("2/2")
    page.evaluate("history.go(-4)")
    expect(card).to_be_empty()
    expect(page.locator("#K-text")).to_have_value("2.7")


def test_a_pin_keeps_curves_and_V_on_shared_axes(visit):
    tab = visit("K=2.5")
    V, R = tab.measured(), tab.curve("plot1", "measured")[1, 0]
    tab.click("#pin")
    tab.slide("K", 5)
    tab.measured()
    assert (tab.number("V-pinned"), tab.curve("plot1", "pinned: K = 2.5")[1, 0]) == (V, R)
    assert tab.page.evaluate("document.getElementById('plot1').plot.figure.y_range.end") > R
    for name in "pseudo", "spectrum", "gaussianity", "diffusion":
        tab.click(f"#tab-{name}")
        expect(tab.region("legend")).to_contain_text("pinned: K = 2.5")
    tab.page.evaluate(WATCH_TEXT)
    drawn(tab, "r", r"^0\.[67]0?$")  # the ghost's r is 0.64, and this run's 0.93
    tab.click("#pin")
    expect(tab.region("legend")).not_to_contain_text("pinned")


def test_present_mode_and_its_qr_code(visit):
    tab = visit("K=3", viewport={"width": 1920, "height": 1080}, color_scheme="dark")
    page = tab.page
    tab.click("#present")
    for part in "#circle-canvas", "#r-canvas", "#plot1", "#K", "[data-testid=V-measured]":
        tab.in_view(part)
    expect(page.locator("#cloud-canvas")).to_be_hidden()
    page.keyboard.press("q")
    expect(page.locator("#qr svg")).to_be_visible()
    (code,) = zxingcpp.read_barcodes(Image.open(io.BytesIO(page.screenshot())))
    assert code.text == page.url.replace("&present=1", "")
    page.keyboard.press("Escape")
    tab.choose("lessons", "stand-in")
    tab.in_view("#twins-canvas")
    expect(page.locator("#circle-canvas")).to_be_hidden()
    page.keyboard.press("Escape")
    expect(page.locator("#present")).to_have_text("Present")


def test_a_link_to_one_large_plot_still_presents_that(visit):
    tab = visit("present=1&enlarged=plot1", wait=False)
    assert tab.in_view("#plot1").bounding_box()["height"] > 350
    expect(tab.page.locator("#stage")).to_be_hidden()


def test_a_tapped_dot_is_followed(visit):
    tab = visit("K=3&N=50&corotate=0")
    tab.page.evaluate(WATCH_TEXT)
    tab.click("#pause")
    expect(tab.page.locator("#pause")).to_have_text("Resume")
    box, phase = tab.page.locator("#circle-canvas").bounding_box(), float(tab.table("circle")[49]["phase"])
    spot = (box["width"] + 1j * box["height"]) / 2 + 0.44 * min(box["width"], box["height"]) * np.exp(-1j * phase)
    tab.page.click("#circle-canvas", position={"x": spot.real, "y": spot.imag})
    tab.page.wait_for_url(re.compile("follow=1"))
    rank = round(float(tab.link["oscillator"]) * 0.49)
    assert np.cos(float(tab.table("circle")[rank]["phase"]) - phase) > 0.99  # that dot, or one lying on it
    tab.click("#pause")
    tab.measured()
    tab.click("#tab-oscillator")
    omega = float(tab.table("plot1")[0]["plot"].split()[-1])
    assert float(drawn(tab, "circle", "^ω").split()[-1].replace("−", "-")) == pytest.approx(omega, abs=0.006)


def test_the_tours_pictures_do_what_it_says(visit):
    tab = visit("lesson=tour")
    tab.page.evaluate(WATCH_TEXT)
    tab.drag("K", 5)
    drawn(tab, "curve", r"^r = 0\.9[234]")
    for _ in range(3):
        tab.click("#lesson-next")
    assert float(drawn(tab, "slide", r"τ = 0\)").split()[-2].rstrip(":")) == pytest.approx(0.145, rel=0.2)
    tab.drag("tau", 18)
    drawn(tab, "slide", "opposed")
    tab.click("#lesson-next")
    V = tab.measured()
    assert (V / tab.number("V-pinned"), tab.number("sd-r") / tab.number("sd-pinned")) == pytest.approx((1, 3), rel=0.1)
    tab.click("#lesson-next")
    tab.measured()
    assert tab.number("off-bare") > 35 > 4 > abs(tab.number("off-settled"))


def test_the_stand_in_is_named_only_after_the_answer(visit):
    tab = visit("lesson=stand-in&step=2", wait=False)
    tab.page.evaluate(WATCH_TEXT)
    drawn(tab, "twins", "^Trace A$")
    tab.click("text=Trace A")
    drawn(tab, "twins", "Trace A: the simulation")


@pytest.mark.parametrize("link", ["K=3&all_theories=1", "K=1&all_theories=1&noise=0.2"])
def test_about_defines_every_symbol_of_the_formulas(visit, link):
    tab, symbols = visit(link), set()
    for name in TABS[:3]:
        tab.click(f"#tab-{name}")
        symbols |= set(tab.page.locator("mi").all_text_contents())
    tab.page.click("nav >> text=About")
    expect(tab.page.locator("#about-dialog")).to_contain_text("Omel’chenko and G. A. Gottwald")
    defined = " ".join(tab.page.locator("#about-dialog dt").all_text_contents())
    assert len(symbols) > 15
    assert {symbol for symbol in symbols if symbol not in defined} <= {"i", "j", "n", "d", "e", "π", "sin", "exp", "Σ"}
