import pytest
from playwright.sync_api import expect

from app.state.settings import TABS
from tests.browser.checks import serious_violations
from tests.browser.visit import PHONE
from tests.server import ROOT

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(visit, scheme):
    tab = visit("K=1.8&N=200&lesson=onset&nonsense=1", color_scheme=scheme)

    def serious():
        return serious_violations(tab)

    assert serious() == []
    tab.click(".choices button")
    assert serious() == []
    tab.click("#lesson-close")
    tab.page.click("text=More settings")
    tab.page.click("#explain")
    tab.slide("K", 3)
    tab.measured()
    for name in TABS if scheme == "light" else ("gaussianity", "sweeps"):
        tab.click(f"#tab-{name}")
        assert serious() == []
    for dialog in "Your data", "Share", "About":
        tab.page.click(f"nav >> text={dialog}")
        assert serious() == []
        tab.page.keyboard.press("Escape")


def test_everything_fits_a_laptop_screen(visit):
    tab = visit()
    tab.measured()
    overflow = "(e) => e.scrollHeight - e.clientHeight"
    assert [tab.page.locator(part).evaluate(overflow) for part in ("html", "#controls", "#verdict")] == [0, 0, 0]


def test_small_windows_keep_V_and_r_in_view(visit):
    tab = visit(viewport={"width": 1024, "height": 768})
    tab.measured()
    for part in "[data-testid=V-measured]", "[data-testid=V-settled]", "#plot1", "#K":
        tab.in_view(part)
    tab.page.set_viewport_size({"width": 1366, "height": 650})
    tab.choose("lessons", "root-n")
    tab.click(".choices button")
    assert tab.in_view("#r-canvas").bounding_box()["height"] > 300
    tab.page.click("#all-panels")
    assert tab.in_view("#r-canvas").bounding_box()["height"] > 90


def test_a_phone_never_scrolls_sideways(visit):
    tab = visit("K=3", viewport=PHONE, has_touch=True, is_mobile=True)
    tab.measured()
    for name in TABS:
        tab.click(f"#tab-{name}")
        expect(tab.page.locator("[data-plot=plot1]")).to_be_visible()
        assert tab.page.evaluate("document.documentElement.scrollWidth") == 390
        assert tab.page.locator("[data-plot=plot1]").bounding_box()["width"] > 330
        assert tab.page.evaluate(
            "[...document.querySelectorAll('.formula')].every((e) => e.scrollWidth <= e.clientWidth)"
        )


def test_the_keyboard_reaches_sliders_tabs_and_the_presentation(visit):
    tab = visit()
    page = tab.page
    for _ in range(11):
        page.keyboard.press("Tab")
    expect(page.locator("#K")).to_be_focused()
    page.keyboard.press("ArrowRight")
    expect(page.locator("#K-text")).to_have_value("4.1")
    page.keyboard.press("Shift+ArrowLeft")
    expect(page.locator("#K-text")).to_have_value("4.09")
    page.focus("#tab-covariance")
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#tab-sweeps")).to_have_attribute("aria-selected", "true")
    page.keyboard.press("p")
    expect(page.locator("#present")).to_have_text("Leave Present (Esc)")
    assert page.evaluate("getComputedStyle(document.body).fontSize") == "18px"


def test_reduced_motion_shows_stills(visit):
    tab = visit(reduced_motion="reduce", wait=False)
    tab.measured()
    tab.page.wait_for_function("window.kscoreFrames")
    frames, since = tab.page.evaluate("[window.kscoreFrames, performance.now()]")
    tab.animation_frames(2000)  # twenty frames at the least
    later, now = tab.page.evaluate("[window.kscoreFrames, performance.now()]")
    assert later - frames <= 2 + (now - since) / 4000  # a still every four seconds
    tab.page.click("#animate")
    tab.page.wait_for_function(f"window.kscoreFrames > {frames + 60}")


def test_a_short_phone_has_room_for_the_plot_the_numbers_and_a_refusal(visit):
    short = {"width": 375, "height": 600}
    tab = visit("lesson=rogues&step=2&answer=2", viewport=short)
    tab.lines()
    assert tab.page.locator("#plot1").bounding_box()["height"] > 120
    tab = visit("N=50&noise=0.0001235", viewport=short)
    assert tab.page.locator("#noise-text").evaluate("(box) => box.scrollWidth <= box.clientWidth")
    tab.upload("titles.txt", (ROOT / "tests/inputs/two-word-titles.txt").read_bytes())
    tab.in_view("#upload-report .question")


def test_the_sweeps_tab_says_that_its_curves_are_coming(visit):
    tab = visit("tab=sweeps&noise=0.013&lam=0.31&distribution=two-peak&N=77")
    expect(tab.page.locator("#curves-coming")).to_be_visible()
    expect(tab.page.locator("#curves-coming")).to_be_hidden()
