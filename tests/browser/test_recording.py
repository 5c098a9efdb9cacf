"""A visitor brings a recording, fits it, and runs the fitted model."""

import numpy as np
import pytest
from playwright.sync_api import expect

import kscore as ks
from tests.app.sample_recording import as_csv
from tests.browser.checks import serious_violations
from tests.browser.visit import PHONE
from tests.inference.recordings import case
from tests.server import LAPTOP, ROOT

pytestmark = [pytest.mark.browser, pytest.mark.slow]
MARKUP = "<img src=x onerror=window.attacked=1>"
OVERFLOW = "(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth)(window['data-dialog'])"
CLICK_ON_FOCUS = "(button) => button.addEventListener('focus', () => button.click(), { once: true })"
FIT_PART = """() => ["words", "result", "earlier"].map((name) => document.getElementById(`fit-${name}`))
  .map((part, i) => (i ? part.checkVisibility() : part.textContent))"""
RASTER_COLORS = """() => {
  const canvas = document.getElementById("fit-raster-canvas")
  const { data } = canvas.getContext("2d").getImageData(canvas.width / 2, 15, 1, canvas.height / 2)
  return new Set(new Uint32Array(data.buffer)).size
}"""


def row(tab, label):
    return tab.page.locator(f"#fit-parameters tr:has(th:text-is('{label}')) td")


def fitted(tab, label):
    value, _, error = row(tab, label).first.inner_text().split()[:3]
    return float(value), float(error)


@pytest.mark.parametrize(("viewport", "theme"), [(LAPTOP, "light"), (PHONE, "dark")], ids=["laptop", "phone"])
def test_a_recording_is_recognised_fitted_and_simulated(visit, viewport, theme, tmp_path):
    tab, (times, table, _, truth) = visit(f"N=50&theme={theme}", viewport=viewport), case("cells", N=80)
    page, names = tab.page, [MARKUP, *(f"cell {number}" for number in range(79))]
    table[100, 0] = np.nan
    report = tab.upload(f"{MARKUP}.csv", as_csv(times, table, names).encode())
    assert "looks like a recording" in report
    assert f"Bridged 1 missing value in '{MARKUP}'" in report
    expect(page.locator("[data-subject=recording]")).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#preview td.time").first).to_have_text("0")
    assert (serious_violations(tab), page.evaluate(OVERFLOW)) == ([], 0)

    page.fill("#recording-end", "240")
    page.click("#start-fit")  # the click also ends the typing
    expect(page.locator("#fit-title")).to_have_text(f"Fit of {MARKUP}.csv, t = 0 to 240 h")
    tab.in_view("#fit-verdict")
    expect(page.locator("#fit-result")).to_be_focused()
    K, K_error = fitted(tab, "K")
    assert abs(K - truth["K"]) < 3 * K_error < truth["K"] / 2
    assert [len(tab.lines(f"fit-plot{number}")) for number in range(1, 5)] == [2, 2, 1, 2]
    page.locator("#fit-raster-canvas").scroll_into_view_if_needed()
    page.wait_for_function(f"({RASTER_COLORS})() > 5")
    assert (serious_violations(tab), page.evaluate(OVERFLOW)) == ([], 0)
    if viewport == PHONE:
        expect(page.locator("#data-dialog form button")).to_be_in_viewport()
    (tmp_path / "omega.csv").write_bytes(tab.download("#save-fit"))
    assert np.corrcoef(ks.read_frequencies(tmp_path / "omega.csv"), truth["frequencies"])[0, 1] > 0.8

    tab.click("#use-fit")
    expect(page.locator("#data-dialog")).to_be_hidden()
    expect(tab.region("density")).to_contain_text(f"Fitted to {MARKUP}.csv")
    assert float(tab.link["K"]) == pytest.approx(K, abs=1e-4)
    assert float(page.input_value("#noise")) == pytest.approx(fitted(tab, "noise D")[0], abs=2e-4)  # a slider's step
    tab.moving()
    assert tab.precise(0.1) > 0
    assert len(tab.table("circle")) == 80
    assert (page.locator("main img, dialog img").count(), page.evaluate("window.attacked")) == (0, None)

    page.click("text=Your data")
    expect(page.locator("#fit-verdict")).to_be_visible()
    expect(page.locator("#fit-earlier")).to_be_hidden()
    page.click("#use-sample-recording")
    expect(page.locator("#fit-earlier")).to_be_visible()
    stranger = visit(f"N=50&theme={theme}")
    assert "onerror" not in stranger.page.content()


def test_the_synthetic_recording_by_keyboard_shows_its_truth(visit):
    tab = visit("N=50")
    for selector in "[data-open=data-dialog]", "[data-subject=recording]", "#use-sample-recording", "#start-fit":
        tab.reach_by_keys(selector)
        tab.page.keyboard.press("Enter")
    expect(row(tab, "K").last).to_have_text("0.05")
    expect(tab.page.locator("#fit-parameters caption")).to_contain_text("synthetic")
    tab.reach_by_keys("#use-fit")
    tab.page.keyboard.press("Enter")
    expect(tab.region("density")).to_contain_text("Fitted to synthetic-cell-recording.csv")


def test_cancel_a_refusal_and_a_misfit(visit):
    tab = visit("N=50")
    page = tab.page
    tab.upload("long.csv", as_csv(*case("long", rows=9000)[:2], digits=2).encode())
    page.locator("#cancel-fit").evaluate(CLICK_ON_FOCUS)  # at once, so that the fit cannot finish first
    page.click("#start-fit")
    expect(page.locator("#fit-words")).to_have_text("The fit was cancelled.")
    expect(page.locator("#fit-bar")).to_be_hidden()

    tab.upload("locked.csv", as_csv(*case("locked")[:2]).encode())
    page.click("#start-fit")
    expect(page.locator("#fit-words")).to_contain_text("cannot determine K")
    expect(page.locator("#fit-result")).to_be_hidden()

    without_times = "\n".join(line.partition(",")[2] for line in as_csv(*case("driven")[:2]).splitlines())
    assert "Enter the interval" in tab.upload("driven.csv", without_times.encode())
    for interval, words in ("soon", "soon"), ("0.1 s", "one every 0.1 s"):
        page.fill("#recording-interval", interval)
        page.keyboard.press("Enter")
        assert words in tab.report()
    page.click("#start-fit")
    expect(page.locator("#fit-verdict")).to_contain_text("does not describe")
    assert tab.in_view("#fit-cautions").bounding_box()["y"] < page.locator("#fit-parameters").bounding_box()["y"]
    assert serious_violations(tab) == []
    tab.click("#use-fit")
    expect(tab.in_view("#density .caution")).to_contain_text("Misfit")


def test_a_visitor_can_overrule_the_guess_both_ways(visit):
    tab, text = visit("N=50"), as_csv(*case("cells", N=5)[:2])
    tab.upload("cells.csv", text.encode())
    tab.page.click("[data-subject=frequencies]")
    tab.report()
    expect(tab.page.locator("#column")).to_be_enabled()
    tab.upload("faulty.csv", text.replace("\n7,", "\n7,oops").encode())
    tab.page.click("#as-recording")
    assert "Line 9" in tab.report()


@pytest.mark.parametrize("seed", [0, 1])
def test_nothing_stale_is_shown_as_current_in_any_order(visit, seed):
    tab, random = visit("N=50"), np.random.default_rng(seed)
    page = tab.page
    names = [f"cell {number}" for number in range(30)]
    files = {f"cells-{k}.csv": as_csv(*case("cells", k, N=30)[:2], names).encode() for k in (1, 2)}
    files["noise.csv"] = as_csv(np.arange(200), random.normal(size=(200, 30)), names).encode()  # its fit is refused
    files["huge.csv"] = b"0" * 10_500_000
    page.click("text=Your data")
    page.click("[data-subject=recording]")
    shown = fitted = None  # as (file, holds, end)

    def change(**choice):
        return shown and shown[:1] + tuple(({"holds": shown[1], "end": shown[2]} | choice).values())

    for action in ["file", "fit", *random.choice(["file", "fit", "fit", "cancel", "window", "holds", "wait"], 22)]:
        can_fit = page.is_visible("#start-fit")
        if action == "file":
            name = random.choice(list(files)) if shown else "cells-1.csv"
            tab.upload(name, files[name])
            shown = name, "signals", ""
        elif action == "fit" and can_fit:
            page.click("#start-fit")
            fitted = shown
        elif action == "cancel":
            page.evaluate("document.getElementById('cancel-fit').click()")
        elif action == "window" and page.is_visible("#recording-end"):
            end = random.choice([x for x in ("", "150", "-5") if x != shown[2]])
            page.fill("#recording-end", end)
            page.press("#recording-end", "Enter")
            shown = change(end=end)
        elif action == "holds" and can_fit:
            holds = "phases" if shown[1] == "signals" else "signals"
            page.click(f"[data-holding={holds}]")
            shown = change(holds=holds)
        elif action == "wait":
            expect(page.locator("#cancel-fit")).to_be_hidden()
        tab.report()
        words, has_result, is_marked = page.evaluate(FIT_PART)
        assert is_marked == (has_result and shown != fitted), (action, shown, fitted)
        assert shown == fitted or words == "" or f"An earlier fit is still under way: {fitted[0]}" in words


def test_spreading_the_ties_holds_for_one_column(visit):
    tab = visit("N=50")
    rows = "".join(f"{24 + number % 5 / 10},{12 + number % 4 / 10}\n" for number in range(40))
    tab.upload("two.csv", f"period a,period b\n{rows}".encode())
    for column in "period a", "period b":
        tab.page.select_option("#column", column)
        tab.page.click("#spread-ties")
        expect(tab.page.locator("#use-values")).to_be_visible()
        expect(tab.page.locator("#spread-ties")).to_be_hidden()


@pytest.mark.parametrize(("viewport", "theme"), [(LAPTOP, "light"), (PHONE, "dark")], ids=["laptop", "phone"])
def test_a_recording_that_the_fit_refuses_still_shows_its_phases_periods_and_r(visit, viewport, theme, tmp_path):
    tab = visit(f"N=50&theme={theme}", viewport=viewport)
    page = tab.page
    t, table, *_ = case("cells", N=30, rows=96)
    known = ks.observe(table, t)
    page.click("text=Your data")
    page.click("[data-subject=recording]")
    tab.upload(f"{MARKUP}.csv", as_csv(t, table, digits=6).encode())
    page.click("#start-fit")
    expect(page.locator("#fit-words")).to_contain_text("a fit needs at least 5")
    expect(page.locator("#observed-title")).to_have_text(f"Description of {MARKUP}.csv, t = 0 to 95 h")
    expect(page.locator("#observed-summary")).to_contain_text("periods")
    assert len(tab.lines("observed-plot1")) == 2
    assert tab.lines("observed-plot2") == [pytest.approx(known.trace.r, abs=1e-4)]
    assert tab.lines("observed-plot3") == [pytest.approx(2 * np.pi / np.sort(known.frequencies), abs=1e-3)]
    expect(page.locator("#observed-plot4")).to_be_hidden()
    page.locator("#observed-raster-canvas").scroll_into_view_if_needed()
    page.wait_for_function(f"({RASTER_COLORS.replace('fit-', 'observed-')})() > 5")
    assert (serious_violations(tab), page.evaluate(OVERFLOW)) == ([], 0)
    (tmp_path / "phases.csv").write_bytes(tab.download("#save-phases"))
    assert ks.read_signals(tmp_path / "phases.csv").to_numpy() == pytest.approx(known.phases.to_numpy(), abs=1e-3)
    tab.report()
    tab.click("#use-observed")
    expect(page.locator("#data-dialog")).to_be_hidden()
    expect(tab.region("density")).to_contain_text(f"Observed in {MARKUP}.csv")
    tab.moving()
    assert (len(tab.table("circle")), page.evaluate("window.attacked")) == (30, None)


def test_events_and_broadband_signals_are_described_once_their_question_is_answered(visit):
    tab = visit("N=50")
    page = tab.page
    page.click("text=Your data")
    page.click("[data-subject=recording]")
    assert "choose Events" in tab.upload("taps.csv", (ROOT / "tests/inputs/tap-times.csv").read_bytes())
    page.click("[data-holding=events]")
    expect(page.locator("#observed-summary")).to_contain_text("median 0.598")
    expect(page.locator("#start-fit")).to_be_hidden()

    noise = np.random.default_rng(0).normal(size=(400, 12))
    assert "enter a band of periods" in tab.upload("brain.csv", as_csv(np.arange(400), noise).encode())
    expect(page.locator("#observed-result")).to_be_hidden()
    for name, period in ("shortest", "10"), ("longest", "20"):
        page.fill(f"#recording-{name}", period)
        page.keyboard.press("Enter")
    expect(page.locator("#observed-cautions")).to_contain_text("A band gives a phase to any signal")
