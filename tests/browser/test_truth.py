"""What the screen shows is true, however the visitor got there."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from app.state.lessons import lesson_files, read_lesson
from app.state.presets import PRESETS
from tests.browser.paths import beside_a_fresh_run, random_moves, walk
from tests.browser.visit import PLOT

NUMBER = re.compile(r"−?\d+(?:\.\d+)?")
ARRIVED = re.compile("Incoherent|Partly synchronized|Fully locked|No steady state")


def onsets(tab):
    return [float(mark.get_attribute("title").split()[-1]) for mark in tab.page.locator(".marks span").all()]


def counts(tab):
    """Locked and drifting, as the headline has them."""
    expect(tab.region("state")).to_contain_text(re.compile(r"synchronized\. \d"))
    return [int(word) for word in re.findall(r"\d+", tab.region("state").inner_text().replace(",", ""))[:2]]


def R(tab, lag):
    return np.interp(lag, *tab.curve("plot1", "measured"))


def jump_of_the_uniform_distribution(tab):
    tab.choose("distribution", "uniform")
    tab.page.wait_for_function(f"({PLOT})('plot1').x_range.end > 6")
    K, r = tab.curve("plot1", "mean field")
    return r[(r > 0.1) & (K < 1.3)].min()


def sweep_levels(tab):
    tab.type("points", 4)
    tab.page.click("#sweep-button")
    expect(tab.region("footnote")).to_contain_text("4 of 4", timeout=90_000)
    return [within(tab.curve("plot2", "measured")[1, -1], 1e-3), tab.curve("plot2", "paper")[1, -1]]


def within(value, margin):
    """For a measured claim, whose last digit may differ from run to run."""
    return value, margin


def reading(*names, margin=None):
    return lambda tab: [within(tab.number(name), margin) if margin else tab.number(name) for name in names]


# For each step, every number in its prose, in order, as read off the screen.
CLAIMS = {
    ("onset", 1): lambda tab: [int(tab.page.input_value("#N-text")), within(tab.number("mean-r"), 0.0007)],
    ("onset", 2): onsets,
    ("onset", 3): reading("mean-r", margin=0.006),
    ("onset", 4): lambda tab: [within(jump_of_the_uniform_distribution(tab), 0.012)],  # the curve's first point
    ("rogues", 1): lambda tab: counts(tab)[1:],
    ("root-n", 1): reading("sd-r", margin=1.1e-3),
    ("root-n", 2): reading("sd-r", margin=1.1e-4),
    ("root-n", 3): sweep_levels,
    ("covariance", 1): lambda tab: [within(R(tab, 1), 0.015)],
    ("covariance", 2): lambda tab: [within(R(tab, 1), 0.015)],
    ("covariance", 3): lambda tab: [R(tab, 0)],
    ("lag", 1): reading("mean-r"),
    ("lag", 2): reading("Omega", "mean-r"),
    ("lag", 3): onsets,
    ("diffusion", 1): lambda tab: [within(counts(tab)[0], 5)],
    ("diffusion", 2): lambda tab: counts(tab)[:1],
    ("failures", 1): reading("V-measured", margin=0.009),
    ("failures", 2): reading("off-bare", "off-settled", margin=3),
    ("failures", 3): reading("V-response", "V-bare", margin=0.0051),
    ("failures", 4): lambda tab: [
        within(tab.number("V-measured"), 0.02),
        within(tab.number("V-bare"), 0.0051),
        tab.number("V-response"),
    ],
    ("comes-and-goes", 1): lambda tab: [onsets(tab)[0], within(tab.number("mean-r"), 0.006)],
    ("comes-and-goes", 2): lambda tab: onsets(tab)[1:2],
    ("comes-and-goes", 3): lambda tab: [onsets(tab)[2], tab.number("mean-r")],
    ("comes-and-goes", 4): reading("mean-r", margin=0.008),
}
HEADLINES = {
    ("onset", 2): "Incoherent",
    ("rogues", 4): "Fully locked",
    ("lag", 3): "Incoherent",
    ("comes-and-goes", 1): "Partly synchronized",
    ("comes-and-goes", 2): "Incoherent",
}


def check_the_screen(tab, share):
    """What has to hold of any settled screen."""
    V, page = tab.precise(share), tab.page
    expect(tab.region("notice")).to_be_empty()
    assert not re.search(r"\blam\b|[ZK]_|\b1 (drift|oscillators)\b", page.inner_text("main"))
    applying = page.locator("tr:has(mark:text('applies')) [data-testid^=V-]")
    if V and applying.count():
        assert float(applying.inner_text()) == pytest.approx(V, rel=0.07 + share)
    for place in page.locator("#plots figure:not([hidden])").all():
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


def test_every_lesson_and_preset_in_order(visit):
    tab, diffusion = visit(), []
    for name in lesson_files():
        tab.choose("lessons", name)
        for number, step in enumerate(read_lesson(name).steps, 1):
            if number > 1:
                tab.click("#lesson-next")
            print(name, number)
            check_the_screen(tab, 0.05 if name == "comes-and-goes" or (name == "failures" and number > 3) else 0.02)
            check_the_picture(tab)
            expect(tab.region("state")).to_contain_text(HEADLINES.get((name, number), "."))
            written = NUMBER.findall(" ".join(part.striptags() for part in (step.predict, step.watch, step.explain)))
            for text, claim in zip(written, CLAIMS.get((name, number), lambda _: [])(tab), strict=True):
                value, margin = (
                    claim if isinstance(claim, tuple) else (claim, 0.51 * 10.0 ** -len(text.partition(".")[2]))
                )
                assert float(text.replace("−", "-")) == pytest.approx(value, abs=margin), (name, number)
            if name == "diffusion":
                diffusion.append(np.ptp(tab.curve("plot1", "arg Z − Ωt")[1]))
            if (name, number) == ("failures", 5):
                assert tab.number("off-bare") < -10 < 10 < tab.number("off-settled")
            if (name, number) == ("comes-and-goes", 1):
                assert R(tab, 0) == pytest.approx(0.9, abs=0.2)
    assert diffusion[0] > 3 * diffusion[1]

    for name in PRESETS:
        tab.choose("presets", name)
        print(name)
        check_the_screen(tab, 0.05)
        check_the_picture(tab)
        for symbol, value in re.findall(r"([KNλ]) = ([\d.]+)", name):
            assert tab.page.input_value(f"#{symbol.replace('λ', 'lam')}-text") == value
        if "six rogues" in name:
            assert counts(tab)[1] == 6
        if "Daido" in name:
            assert tab.curve("plot1", "Daido")[1, 0] - np.pi / 4 == pytest.approx(tab.number("V-daido"), abs=0.006)
        if name == "Hysteresis":
            expect(tab.page.locator("#sweep-button")).to_have_text("Measure", timeout=90_000)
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
    tab.slide("K", 0.3)
    expect(tab.region("state")).to_contain_text("cannot last")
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
