import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from app.state.lessons import lesson_files, read_lesson
from app.state.settings import TABS
from kscore.notation import parse_number

PHONE = {"width": 390, "height": 844}


def test_every_lesson_to_its_end(visit):
    tab = visit()
    assert len(lesson_files()) == 8
    for name in lesson_files():
        tab.choose("lessons", name)
        steps = read_lesson(name).steps
        for step in steps:
            expect(tab.region("lesson")).to_contain_text(step.title)
            assert float(tab.link["K"]) == parse_number("K", step.settings["K"])
            assert tab.link.get("tab") == step.settings.get("tab")
            tab.page.click("text=Show the explanation")
            expect(tab.region("lesson").get_by_text(step.explain.striptags()[:30])).to_be_visible()
            expect(tab.region("notice")).to_be_empty()
            tab.click("#lesson-close" if step is steps[-1] else "#lesson-next")
        expect(tab.region("lesson")).to_be_empty()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(visit, scheme):
    tab = visit("K=1.8&N=200&lesson=onset&nonsense=1", color_scheme=scheme)

    def serious():
        violations = Axe().run(tab.page).response["violations"]
        found = [v for v in violations if v["impact"] in ("serious", "critical")]
        return [(v["id"], node["html"]) for v in found for node in v["nodes"]]

    assert serious() == []
    tab.page.click("text=More settings")
    tab.page.click("#explain")
    tab.slide("K", 3)
    tab.measured()
    for name in TABS:
        tab.click(f"#tab-{name}")
        assert serious() == []
    for dialog in "Your data", "Share":
        tab.page.click(f"text={dialog}")
        assert serious() == []
        tab.page.keyboard.press("Escape")


def test_everything_fits_a_laptop_screen(visit):
    tab = visit()
    tab.measured()
    overflow = "(e) => e.scrollHeight - e.clientHeight"
    assert [tab.page.locator(part).evaluate(overflow) for part in ("html", "#controls", "#verdict")] == [0, 0, 0]


def test_a_phone_never_scrolls_sideways(visit):
    tab = visit("lesson=covariance", viewport=PHONE, has_touch=True, is_mobile=True)
    tab.measured()
    for name in TABS:
        tab.click(f"#tab-{name}")
        assert tab.page.evaluate("document.documentElement.scrollWidth") == 390
        assert tab.page.locator("[data-plot=plot1]").bounding_box()["width"] > 330


def test_the_keyboard_reaches_sliders_tabs_and_the_presentation(visit):
    tab = visit()
    page = tab.page
    for _ in range(9):
        page.keyboard.press("Tab")
    expect(page.locator("#K")).to_be_focused()
    page.keyboard.press("ArrowRight")
    expect(page.locator("#K-text")).to_have_value("4.01")
    page.focus("#tab-covariance")
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#tab-sweeps")).to_have_attribute("aria-selected", "true")
    small = page.locator("[data-plot=plot1]").bounding_box()
    page.keyboard.press("p")
    expect(page.locator("#stage")).to_be_hidden()
    large = page.locator("[data-plot=plot1]").bounding_box()
    assert large["width"] * large["height"] > 2.5 * small["width"] * small["height"]
    assert page.evaluate("getComputedStyle(document.body).fontSize") == "18px"


def test_reduced_motion_shows_stills(visit):
    tab = visit(reduced_motion="reduce", wait=False)
    tab.measured()
    frames = tab.page.evaluate("window.kscoreFrames")
    tab.page.wait_for_timeout(2000)
    assert 0 < frames <= tab.page.evaluate("window.kscoreFrames") < frames + 3
    tab.page.click("#animate")
    tab.page.wait_for_function(f"window.kscoreFrames > {frames + 60}")
