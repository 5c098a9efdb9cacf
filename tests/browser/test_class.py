"""A lecturer and three students, each in a browser of their own."""

import csv
import io

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.browser.checks import serious_violations
from tests.browser.visit import PHONE

pytestmark = pytest.mark.slow

PROJECTOR = {"width": 1280, "height": 720}


def tally(tab):
    expect(tab.page.locator("#tally")).to_be_visible()
    return [row.locator("td").all_inner_texts() for row in tab.page.locator("#tally tr:has(td)").all()]


def overlap(one, other):
    a, b = one.bounding_box(), other.bounding_box()
    return all(a[at] < b[at] + b[size] and b[at] < a[at] + a[size] for at, size in (("x", "width"), ("y", "height")))


def join_by_code(tab, code):
    tab.page.select_option("#lessons", label="Join a class…")
    tab.page.keyboard.type(code)
    tab.page.keyboard.press("Enter")


def test_a_class_follows_votes_twice_and_reloads(visit):
    lecturer = visit("N=50", viewport=PROJECTOR)
    page, line = lecturer.page, lecturer.region("class")
    lecturer.click("#present")
    lecturer.click("#start-class")
    expect(page.locator("#class-qr svg")).to_be_visible()
    code = page.inner_text("#class-code")
    (scanned,) = zxingcpp.read_barcodes(Image.open(io.BytesIO(page.screenshot())))
    assert scanned.text == f"http://{page.inner_text('#class-address')}" == f"{page.url.partition('?')[0]}?join={code}"

    students = [visit(f"join={code}", viewport=PHONE), visit("N=50", viewport=PHONE), visit("N=50")]
    join_by_code(students[1], code.lower())
    join_by_code(students[2], "AEIOU")
    expect(students[2].region("notice")).to_contain_text("There is no class with the code 'AEIOU'")
    students[2].page.select_option("#lessons", label="Join a class…")
    students[2].page.fill("#join-code", code)
    students[2].page.click("#join-form button")
    expect(line).to_contain_text("3 students are here")

    lecturer.choose("lessons", "onset")
    lecturer.click("#lesson-next")
    for student, choice in zip(students, (1, 1, 3), strict=True):
        expect(student.region("lesson")).to_contain_text("2/")
        student.click(f"#vote-{choice}")
    students[0].page.reload()
    expect(students[0].page.locator("#vote-1")).to_have_attribute("aria-pressed", "true")
    students[0].click("#vote-2")
    expect(students[0].page.locator("#vote-2")).to_be_focused()
    expect(line).to_contain_text("3 of 3 have answered")
    assert not overlap(lecturer.in_view("#class-corner"), lecturer.in_view(".lesson"))
    assert serious_violations(students[0]) == []

    # A student makes the lecturer's button for themselves.
    students[2].page.evaluate(
        "document.body.insertAdjacentHTML('afterbegin', '<button data-do=class data-what=answer>x')"
    )
    students[2].click("[data-what=answer]")
    expect(students[2].region("notice")).to_contain_text("Only the browser that started this class can steer it")

    lecturer.click("#class-count")
    assert tally(lecturer) == tally(students[1]) == [["1"], ["1"], ["1"]]
    lecturer.click("#class-again")
    students[1].click("#class-explore")
    students[1].click("#lesson-close")
    students[1].click("#class-return")
    students[0].click("#vote-2")
    page.reload()
    expect(line).to_contain_text("1 of 3 has answered again")
    students[1].click("#vote-2")
    students[2].click("#vote-3")
    expect(line).to_contain_text("3 of 3")
    page.keyboard.press("PageDown")
    assert tally(lecturer) == [["1", "0"], ["1", "2"], ["1", "1"]]
    bars = [bar.bounding_box()["width"] - 2 for bar in page.locator("#tally td:last-child .bar").all()]
    assert (bars[0], bars[1]) == pytest.approx((0, 2 * bars[2]), abs=0.5)
    page.keyboard.press("PageDown")
    expect(students[0].page.locator("#feedback")).to_contain_text("✓ Right")
    expect(students[2].page.locator("#feedback")).to_contain_text("✗ Not this time")
    assert serious_violations(lecturer) == []

    rows = csv.DictReader(lecturer.download("#class-tallies").decode("utf-8-sig").splitlines())
    counted = [row["round"] + row["letter"] + row["votes"] for row in rows if row["step"] == "2"]
    assert counted == ["1A1", "1B1", "1C1", "2A0", "2B2", "2C1"]
    secret = page.evaluate("localStorage.getItem('kscore-browser')")
    assert secret not in page.url + page.content() + page.input_value("#link")
    page.click("#class-end")
    lecturer.click("#end-confirmed")
    expect(students[0].region("notice")).to_contain_text("The class has ended")
    expect(page.locator("#class-corner")).to_be_hidden()


def test_present_has_the_distribution_and_keeps_pin_in_view(visit):
    tab = visit("present=1&K=2&N=20&start=aligned&sampling=random", viewport=PROJECTOR)
    tab.measured()
    assert len(tab.page.inner_text("#verdict .caution")) > 150
    tab.in_view("#pin")
    tab.choose("distribution", "narrow-wide")
    for part in "#distribution", "#pin", "#pause", "[data-testid=V-measured]":
        tab.in_view(part)


def test_a_double_click_or_the_space_bar_gives_nothing_away(visit):
    lecturer = visit("lesson=rogues&present=1", viewport=PROJECTOR)
    page, card = lecturer.page, lecturer.region("lesson")
    lecturer.click("#start-class")
    page.keyboard.press("Space")
    expect(lecturer.region("notice")).to_contain_text("when you press Show the answer")
    lecturer.click("[data-do=dismiss]")
    for button, outcome in ("#class-count", "Show the answer"), ("#lesson-next", "2/4"):
        page.locator(button).hover()
        for count in 1, 2:
            page.mouse.down(click_count=count)
            page.mouse.up(click_count=count)
            lecturer.answered()
        expect(card).to_contain_text(outcome)
        expect(page.locator("#feedback")).to_be_hidden()


def test_a_shared_link_leaves_out_the_authors_answer(visit):
    tab = visit("lesson=rogues&step=2&answer=2")
    tab.page.click("text=Share")
    shared = [tab.page.input_value(box) for box in ("#link", "#snippet")]
    assert [("step=2" in text, "answer" in text) for text in shared] == [(True, False)] * 2
