import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.visit import PLOT
from tests.reference import rows

pytestmark = pytest.mark.slow

REFERENCE = {(row["distribution"], row["K"], round(row["lam"], 2)): row["V"] for row in rows("simulated")}


def near_reference(*key):
    return pytest.approx(REFERENCE[key], rel=0.04)  # the page stops at 1.5%, and the reference has 1%


def test_each_slider_leads_to_the_reference(visit):
    tab = visit()
    assert tab.measured() == near_reference("gaussian", 4, 0.79)
    assert (tab.number("V-bare"), tab.number("V-settled")) == (0.0406, pytest.approx(0.0332, abs=1.1e-4))
    tab.slide("K", 2.5)
    assert tab.measured() == near_reference("gaussian", 2.5, 0.79)
    tab.slide("lam", 0)
    assert tab.measured() == near_reference("gaussian", 2.5, 0)
    tab.slide("lam", 45)
    tab.slide("width", -0.3)  # 0.5, so K is five widths
    assert tab.measured() == near_reference("gaussian", 5, 0.79)
    tab.slide("width", 0)
    tab.slide("K", 6)
    tab.choose("distribution", "lorentzian")
    assert tab.measured() == near_reference("lorentzian", 6, 0.79)
    tab.slide("N", 2.7)
    assert tab.link["N"] == "500"
    assert tab.measured() == pytest.approx(REFERENCE["lorentzian", 6, 0.79], rel=0.06)


def test_the_plot_holds_the_measurement_the_paper_and_the_correction(visit):
    tab = visit("K=3")
    tab.measured()
    measured, paper, settled = (line[0] for line in tab.lines())
    assert measured == pytest.approx(0.1449, rel=0.04)
    assert (paper, settled) == (pytest.approx(0.188654, rel=1e-4), pytest.approx(0.1455, rel=0.005))  # at its ages
    expect(tab.region("verdict")).to_contain_text("our ring model")
    expect(tab.region("verdict")).to_contain_text("Omel’chenko & Gottwald")
    tab.click("#all_theories")
    assert [line[0] for line in tab.lines()][2] == pytest.approx(0.17385, rel=1e-4)


def test_a_zoom_outlasts_a_slider(visit):
    tab = visit()
    tab.measured()
    span = f"() => {{ const range = ({PLOT})('plot1').x_range; return [range.start, range.end] }}"
    whole, box = tab.page.evaluate(span), tab.page.locator("[data-plot=plot1] .frame").bounding_box()
    tab.page.mouse.move(box["x"] + 120, box["y"] + 50, steps=3)
    tab.page.mouse.down()
    tab.page.mouse.move(box["x"] + 220, box["y"] + 150, steps=5)
    tab.page.mouse.up()
    zoomed = tab.page.evaluate(span)
    assert np.ptp(zoomed) < 0.6 * np.ptp(whole)
    tab.slide("K", 3)
    tab.measured()
    assert tab.page.evaluate(span) == zoomed
    tab.page.mouse.dblclick(box["x"] + 150, box["y"] + 100)
    tab.page.wait_for_function(f"({span})()[1] > 7")


def test_bad_input_is_named_and_the_run_goes_on(visit):
    tab = visit("K=3")
    tab.page.click("text=More settings")
    for name, text, cause in [
        ("K", "nan", "finite"),
        ("lam", "inf", "finite"),
        ("N", "1", "from 2"),
        ("N", "200000", "limit of 100,000"),
        ("width", "0", "width = 0"),
        ("dt", "1", "unstable"),
        ("dt", "1e-9", "0.001 to 0.4"),
    ]:
        tab.type(name, text)
        expect(tab.region("notice")).to_contain_text(cause)
    expect(tab.page.locator("#K-text")).to_have_value("3")
    assert tab.measured() == near_reference("gaussian", 3, 0.79)
    tab.moving()


def test_pause_holds_both_clocks_and_jump_joins_them(visit):
    tab, clock = visit(), "+document.getElementById('picture-time').textContent.replaceAll(',', '')"
    tab.measured()
    tab.page.keyboard.press("Space")
    expect(tab.region("clocks")).to_contain_text("paused")
    tab.animation_frames(500)
    before = tab.page.evaluate(clock)
    tab.animation_frames(1200)
    assert tab.page.evaluate(clock) == before < 1000
    tab.page.keyboard.press("Space")
    tab.page.keyboard.press("j")
    tab.page.wait_for_function(f"{clock} > 5000")
    tab.page.click("#controls >> text=Restart")
    tab.page.wait_for_function(f"{clock} < 100")


def test_a_sweep_fills_in_and_a_click_loads_a_point(visit):
    tab = visit("tab=sweeps&N=200&points=4")
    tab.page.click("#sweep-button")
    expect(tab.region("footnote")).to_contain_text("4 of 4")
    box = tab.page.locator("[data-plot=plot1] .frame").bounding_box()
    tab.page.mouse.click(box["x"] + 0.76 * box["width"], box["y"] + 60)
    expect(tab.page.locator("#K-text")).to_have_value("6")
    expect(tab.region("footnote")).to_contain_text("4 of 4")


def test_two_hundred_random_changes_raise_no_error(visit):
    tab, random = visit(), np.random.default_rng(6)
    page = tab.page
    page.click("text=More settings")
    for _ in range(200):
        kind = random.choice(["range", "select", "tab", "button"], p=[0.45, 0.2, 0.2, 0.15])
        selector = {
            "range": "main [type=range]",
            "select": "main select",
            "tab": "[role=tab]",
            "button": "#controls [data-do], #stage [type=checkbox], #all_theories",
        }[kind]
        choices = page.locator(selector).locator("visible=true")
        control = choices.nth(int(random.integers(choices.count())))
        if kind == "range":
            move = "(e, u) => { e.value = +e.min + u * (e.max - e.min); e.dispatchEvent(new Event('change', {bubbles: true})) }"  # noqa: E501
            control.evaluate(move, float(np.clip(random.uniform(-0.1, 1.1), 0, 1)))
        elif kind == "select":
            control.select_option(index=int(random.integers(control.locator("option:enabled").count())))
        else:
            control.dispatch_event("click")
        tab.answered()
        text = page.inner_text("main")
        assert "fault" not in text
        assert not {"nan", "inf", "undefined", "none"} & set(text.lower().replace("none of", "").split())


def test_hover_and_a_logarithmic_axis(visit):
    tab = visit("tab=spectrum")
    tab.measured()
    tab.click("#log_axes")
    tab.page.wait_for_function(f"({PLOT})('plot1')?.y_scale.type === 'LogScale'")
    tab.lines()
    x, y = tab.page.evaluate(f"""() => {{
      const view = Bokeh.index.find_one(({PLOT})("plot1")), {{ left, top }} = view.el.getBoundingClientRect()
      const {{ data }} = view.model.renderers.find(({{ name }}) => name === "paper").data_source
      return [left + view.frame.x_scale.compute(data.x[100]), top + view.frame.y_scale.compute(data.y[100])]
    }}""")
    tab.page.mouse.move(x, y, steps=4)
    expect(tab.page.get_by_text("frequency ν:").first).to_be_visible()
    settings = f"K=4.0&lam={np.pi / 4}&N=1000&log_axes=1&tab=spectrum"
    assert {row["settings"] for row in tab.table("plot1") + tab.table("r")} == {settings}


def test_noise_moves_the_onset_and_brings_its_own_theory(visit):
    tab = visit("K=3")
    tab.drag("noise", 0.2)
    tab.slide("noise", 0.2)
    expect(tab.page.locator(".marks")).to_have_text("onset 2.27")
    assert tab.measured() == pytest.approx(0.3201, rel=0.04)
    assert (tab.number("V-bare"), tab.link["noise"]) == (0.198, "0.2")
    assert tab.number("V-response") == pytest.approx(0.325, rel=0.01)  # the reference is for an infinite N
    expect(tab.region("equation")).to_contain_text("2D")
    assert "paper" not in tab.page.inner_text("main").lower()
    overflow = "(e) => e.scrollHeight - e.clientHeight"
    assert [tab.page.locator(part).evaluate(overflow) for part in ("html", "#verdict")] == [0, 0]
    tab.click("#tab-diffusion")
    lag, spread = tab.curve("plot2", "predicted slope")
    assert np.polyfit(lag, spread, 1)[0] == pytest.approx(2 * 0.7828 / 1000, rel=0.01)
    tab.page.click("text=Share")
    assert b"noise=0.2" in tab.download("[data-what=script]")
    run, other = tab.download("[data-what=run]"), visit()
    other.upload("noisy.npz", run)
    expect(other.page.locator("#noise-text")).to_have_value("0.2")


def test_a_cluster_with_nobody_locked_says_so(visit):
    tab = visit("K=2.666&lam=1.3&noise=0.3&distribution=triangular&N=10000")
    expect(tab.region("footnote")).to_contain_text("No oscillator is locked")
    expect(tab.region("state")).to_contain_text("A loose cluster")


def test_the_age_tabs_button_leads_from_another_model_to_its_case(visit):
    tab = visit("tab=age&K=3&N=50&distribution=lorentzian&noise=0.3")
    tab.click("text=Show a clear case")
    assert (tab.number("V-bare"), tab.number("V-response")) == pytest.approx((1 - np.pi / 4, 0.481), rel=0.005)


def test_the_page_says_which_method_runs_and_either_leads_to_the_reference(visit):
    tab = visit("K=3")
    expect(tab.region("method")).to_have_text("Adler, dt = 0.2")
    tab.click("text=More settings")
    tab.choose("method", "rk4")
    expect(tab.region("method")).to_have_text("RK4, dt = 0.0833")
    assert (tab.measured(), tab.link["method"]) == (near_reference("gaussian", 3, 0.79), "rk4")


def test_the_dots_move_in_every_frame_between_two_long_steps(visit):
    tab = visit("K=1&speed=0.25")  # a step lasts 0.4 s
    expect(tab.region("method")).to_have_text("Adler, dt = 0.2")
    pictures = tab.page.evaluate("""async () => {
      const seen = new Map()
      while (seen.size < 20) {
        await new Promise(requestAnimationFrame)
        seen.set(window.kscoreFrames, document.getElementById("circle-canvas").toDataURL())
      }
      return new Set(seen.values()).size
    }""")
    assert pictures >= 18  # a reply may have the same moment drawn again


def test_uploaded_periods_follow_their_own_prediction_across_the_onset(visit):
    tab = visit("lam=0.4")
    periods = np.random.default_rng(5).normal(24.2, 0.9, 400)
    tab.upload("periods.csv", "\n".join(["period_h", *map(str, periods)]).encode())
    tab.click("text=Use these values")
    expect(tab.page.locator("#K")).not_to_have_attribute("max", "8")
    for K in 0.0075, 0.025:  # the onset is at 0.017
        tab.drag("K", K, rest=100)
        V = tab.measured()
        expect(tab.page.locator("tr.applies")).to_contain_text("This draw applies")
        assert tab.number("V-draw") == pytest.approx(V, rel=0.06)
        measured, paper, ours = (np.array(line) for line in tab.lines())
        assert np.abs(ours - measured).max() < 0.12 * measured[0] < np.abs(paper - measured).max()
