"""The tour and every lesson, by touch, keys or mouse in turn, with each claim read off the screen."""

import itertools
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from app.state.lessons import lesson_after, lesson_files, read_lesson
from tests.browser.checks import check_the_picture, check_the_screen, counts, serious_violations
from tests.browser.visit import PHONE, PLOT

pytestmark = pytest.mark.slow

NUMBER = re.compile(r"−?\d+(?:\.\d+)?")
# What a step's Watch may point to, and where that is.
POINTERS = {
    r"r\(t\)|plot of r|[Hh]ow (far|little) r": "#r-canvas",
    r"ζ\(t\)": "#zeta-canvas",
    "ζ in the plane": "#cloud-canvas",
    "circle|dots|marked dot|hollow dot|cluster( gathers|,| is)": "#circle-canvas",
    "r against K": "#curve-canvas",
    "small ring": "#lens-canvas",
    "trace is|two traces": "#twins-canvas",
    "lag τ": "#tau",
    "Drag K|K slider|onset mark": "#K",
    "marks? under|onset mark": ".marks span",
    "Drag N": "#N",
    "Drag λ": "#lam",
    "Drag the noise": "#noise",
    "shaded band": "#density:has(.locked)",
    r"measured V|under V|Mean r": "[data-testid=V-measured]",
    "paper's V|percentage": "[data-testid=off-bare]",
    "caution": ".caution",
    "Measure ": "#sweep-button",
    "D_φ": "#footnote",
    r"Re R|dip of R|(The|of the|dashed|green) curve|points|peak,": "#plots .frame",
    "phase (of|beside)|plateaus|walk|branch|against age": "#plots .frame",
    "About": "[data-open=about-dialog]",
}


class Mouse:
    def __init__(self, visit):
        self.tab = visit("points=3")

    def press(self, selector):
        self.tab.in_view(selector)
        self.tab.click(selector)

    def choose(self, name, value):
        self.tab.choose(name, value)


class Finger(Mouse):
    def __init__(self, visit):
        self.tab = visit("points=3", viewport=PHONE, has_touch=True, is_mobile=True)

    def press(self, selector):
        self.tab.in_view(selector).tap()
        self.tab.answered()


class Keys(Mouse):
    def press(self, selector):
        self.tab.reach_by_keys(selector)
        self.tab.page.keyboard.press("Enter")
        self.tab.answered()

    def choose(self, name, value):
        self.tab.reach_by_keys(f"#{name}")
        self.tab.page.keyboard.press(value[0])
        self.tab.answered()


def within(value, margin):
    """For a measured claim, whose last digit may differ from run to run."""
    return value, margin


def shown(name, margin=None):
    def read(hand):
        hand.tab.in_view(f"[data-testid={name}]")
        return within(hand.tab.number(name), margin) if margin else hand.tab.number(name)

    return read


def onset(index):
    return lambda hand: float(hand.tab.in_view(f".marks span:nth-child({index})").inner_text().split()[-1])


def headline(index, margin=0.5):
    return lambda hand: hand.tab.in_view("#state") and within(counts(hand.tab)[index], margin)


def R(lag, margin):
    return lambda hand: (
        hand.tab.in_view("#plot1") and within(np.interp(lag, *hand.tab.curve("plot1", "measured")), margin)
    )


def jump_of_the_uniform_distribution(hand):
    hand.choose("distribution", "uniform")
    hand.tab.page.wait_for_function(f"(({{ end }}) => end > 6 && end < 7)(({PLOT})('plot1').x_range)")
    K, r = hand.tab.curve("plot1", "mean field")
    return within(r[(r > 0.1) & (K < 1.3)].min(), 0.012)  # the curve's first point


def swept_level(hand):
    hand.press("#sweep-button")
    expect(hand.tab.region("footnote")).to_contain_text("3 of 3")
    return within(hand.tab.curve("plot2", "measured")[1, -1], 1e-3)


def highest_peak(tab, until):
    tab.page.wait_for_function(f"+document.getElementById('picture-time').textContent > {until}")
    return max((float(row["r"]), float(row["t"])) for row in tab.table("r") if 20 < float(row["t"]) < until)


def echo(until):
    def read(hand):
        r, t = highest_peak(hand.tab, until)
        assert r > 0.99
        return t

    return read


def predicted_diffusion(hand):
    return float(hand.tab.in_view("#footnote").inner_text().split()[-1].rstrip("."))


# For each step, every number in its prose, in order.
CLAIMS = {
    ("onset", 1): [shown("mean-r", 0.0007)],
    ("onset", 2): [onset(1)],
    ("onset", 3): [shown("mean-r", 0.006)],
    ("onset", 4): [jump_of_the_uniform_distribution],
    ("rogues", 1): [headline(1)],
    ("root-n", 1): [shown("sd-r", 1.1e-3)],
    ("root-n", 2): [shown("sd-r", 1.1e-4)],
    ("root-n", 3): [swept_level, lambda hand: hand.tab.curve("plot2", "paper")[1, -1]],
    ("covariance", 1): [R(1, 0.015)],
    ("covariance", 2): [R(1, 0.015)],
    ("covariance", 3): [R(0, 0.005)],
    ("lag", 1): [shown("mean-r")],
    ("lag", 2): [shown("Omega"), shown("mean-r")],
    ("lag", 3): [onset(1)],
    ("diffusion", 1): [headline(0, 10)],
    ("diffusion", 2): [headline(0)],
    ("failures", 1): [shown("V-measured", 0.009)],
    ("failures", 2): [shown("off-bare", 4), shown("off-settled", 3)],
    ("failures", 3): [shown("V-response", 0.0051), shown("V-bare", 0.0051)],
    ("failures", 4): [shown("V-measured", 0.025), shown("V-bare", 0.0051), shown("V-response")],
    ("comes-and-goes", 1): [onset(1), shown("mean-r", 0.007)],
    ("comes-and-goes", 2): [onset(2)],
    ("comes-and-goes", 3): [onset(3), shown("mean-r")],
    ("comes-and-goes", 4): [shown("mean-r", 0.008)],
    ("echo", 1): [echo(68)],
    ("echo", 2): [echo(131)],
    ("stand-in", 2): [headline(1)],
    ("noise", 1): [shown("mean-r"), shown("V-measured", 0.002)],
    ("noise", 2): [shown("mean-r", 0.007), shown("V-measured", 0.012)],
    ("noise", 3): [onset(1)],
    ("noise", 4): [predicted_diffusion],
}
INCOHERENT = [("onset", 2), ("lag", 3), ("comes-and-goes", 2), ("noise", 3)]
SLOW = [("failures", 4), ("failures", 5), ("diffusion", 1), *(("comes-and-goes", number) for number in range(1, 5))]


def check_the_claims(hand, place, step):
    written = NUMBER.findall(" ".join(part.striptags() for part in (step.predict, step.watch, step.explain)))
    for text, read in zip(written, CLAIMS.get(place, []), strict=True):
        claim = read(hand)
        value, margin = claim if isinstance(claim, tuple) else (claim, 0.51 * 10.0 ** -len(text.partition(".")[2]))
        assert float(text.replace("−", "-")) == pytest.approx(value, abs=margin), place


def check_the_words(tab, place):
    """The claims that have no number."""
    if place in INCOHERENT:
        expect(tab.region("state")).to_contain_text("Incoherent")
    if place == ("rogues", 4):
        assert tab.number("V-measured") == 0
    if place == ("tour", 5):
        assert tab.measured() / tab.number("V-pinned") == pytest.approx(1, abs=0.1)
    if place == ("root-n", 2):
        assert tab.number("sd-pinned") / tab.number("sd-r") == pytest.approx(3, abs=0.3)
    if place == ("diffusion", 2):
        assert np.ptp(tab.curve("plot1", "pinned: K = 2")[1]) > 3 * np.ptp(tab.curve("plot1", "arg Z − Ωt")[1])
    if place == ("failures", 5):
        assert tab.number("off-bare") < -10 < 10 < tab.number("off-settled")
    if place == ("comes-and-goes", 1):
        assert tab.curve("plot1", "measured")[1, 0] == pytest.approx(0.9, abs=0.2)
    if place == ("echo", 3):
        assert highest_peak(tab, 135)[0] < 0.5


@pytest.mark.parametrize(("name", "kind"), list(zip(lesson_files(), itertools.cycle([Finger, Keys, Mouse]))))
def test_a_lesson_from_start_to_end(visit, name, kind):
    hand, steps, following = kind(visit), read_lesson(name).steps, lesson_after(name)
    tab = hand.tab
    hand.press("#invitation") if name == "tour" else tab.choose("lessons", name)
    for number, step in enumerate(steps, 1):
        print(place := (name, number))
        expect(tab.region("lesson")).to_contain_text(step.title)
        if step.choices:
            expect(tab.region("lesson")).not_to_contain_text(step.explain.striptags()[:25])
            choice = 1 + number % len(step.choices)
            hand.press(f".choices button:nth-child({choice})")
            expect(tab.in_view("#feedback")).to_contain_text("✓ Right" if choice in step.right else "The answer:")
        if place in CLAIMS or {"V", "theories"} & set(step.show):
            check_the_screen(tab, 0.05 if place in SLOW or name == "echo" else 0.02)
        pointed = [selector for words, selector in POINTERS.items() if re.search(words, step.watch.striptags())]
        assert pointed, "every Watch points to something"
        for selector in [".lesson", *pointed, *["#K"] * (name != "tour")]:
            tab.in_view(selector)
        assert tab.page.evaluate("document.documentElement.scrollWidth") == tab.page.viewport_size["width"]
        check_the_claims(hand, place, step)
        check_the_words(tab, place)
        if name not in ("echo", "tour") and {"circle", "headline"} & set(step.show):
            check_the_picture(tab)
        if name == "tour":
            assert serious_violations(tab) == []
        hand.press("#lesson-close" if step is steps[-1] and not following else "#lesson-next")
    assert tab.link.get("lesson") == following
