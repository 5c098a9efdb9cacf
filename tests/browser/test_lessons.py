"""The tour and every lesson, by touch, keys or mouse in turn, with each claim read off the screen."""

import itertools
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from app.state.lessons import lesson_after, lesson_files, read_lesson
from tests.browser.checks import check_the_nodes, check_the_picture, check_the_screen, counts, serious_violations
from tests.browser.visit import PHONE, PLOT

pytestmark = pytest.mark.slow

PROJECTOR = {"width": 1280, "height": 720}
NUMBER = re.compile(r"−?\d+(?:\.\d+)?")
# What a step's Watch may point to, and where that is.
POINTERS = {
    r"r\(t\)|plot of r|how far r": "#r-canvas",
    r"ζ\(t\)": "#zeta-canvas",
    "ζ in the plane": "#cloud-canvas",
    "circle|nodes?\\b|dots|marked dot|hollow dot|cluster( gathers|,| dissolves| melts)": "#circle-canvas",
    "(arrow|Follow) Z|Z (settles|starts)|squares|bands stay": "#circle-canvas",
    "Jump the drive": "#shift",
    "drag the delay": "#delay",
    "r against K": "#curve-canvas",
    "small ring": "#lens-canvas",
    "each trace|two traces": "#twins-canvas",
    "lag τ": "#tau",
    "Drag K|K slider|onset mark": "#K",
    "marks? under|onset mark": ".marks span",
    "Drag N": "#N",
    "Drag the degree": "#degree",
    "Drag λ": "#lam",
    "Drag the noise": "#noise",
    "shaded band": "#density:has(.locked)",
    r"measured V|under V|Mean r": "[data-testid=V-measured]",
    "paper's V|percentage": "[data-testid=off-bare]",
    "caution": ".caution",
    "Measure ": "#sweep-button",
    "D_φ": "#footnote",
    r"Re R|dip of R|(The|of the|dashed|settled) curve|points|peak,": "#plots .frame",
    "[Ii]ts phase|walk|branch|against age": "#plots .frame",
    "their distance|the distance": "#plot2",
    "About": "[data-open=about-dialog]",
}
COLLECT_LABELS = """() => {
  const pen = document.getElementById("r-canvas").getContext("2d")
  const draw = pen.fillText
  window.labelsOfR = new Set()
  pen.fillText = (text, ...place) => { labelsOfR.add(text); draw.call(pen, text, ...place) }
}"""
# How far the page runs past the window, and the height of its lowest picture.
ROOM = """() => [
  document.documentElement.scrollHeight - innerHeight,
  Math.min(...[...document.querySelectorAll("#panels .frame")].map((frame) => frame.offsetHeight).filter(Boolean)),
]"""
LOWEST_PICTURE = 100  # pixels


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
    return within(r[(r > 0.3) & (K < 1.3)].min(), 0.012)  # the curve's first point


def swept_level(hand):
    hand.press("#sweep-button")
    expect(hand.tab.region("footnote")).to_contain_text("3 of 3")
    return within(hand.tab.curve("plot2", "measured")[1, -1], 1e-3)


def highest_peak(tab, until):
    t, r = run_until(tab, until)
    return max(zip(r[t > 20], t[t > 20], strict=True))


def echo(until):
    def read(hand):
        r, t = highest_peak(hand.tab, until)
        assert r > 0.99
        return t

    return read


def predicted_diffusion(hand):
    return float(hand.tab.in_view("#footnote").inner_text().split()[-1].rstrip("."))


def run_until(tab, until):
    """The picture's t and r, from its start."""
    tab.page.wait_for_function(f"+document.getElementById('picture-time').textContent > {until}")
    t, r = np.array([(row["t"], row["r"]) for row in tab.table("r")], float).T
    return t[t <= until], r[t <= until]


def level_of_r(hand):
    r = run_until(hand.tab, 45)[1]
    assert r.std() == pytest.approx(0.01, abs=0.004)  # "about a hundredth"
    return within(r.mean(), 0.01)


def linear_response_by_age(hand):
    return hand.tab.in_view("#plot1") and hand.tab.curve("plot1", "linear response")[1, 0]


def lag_behind_the_drive(hand):
    expect(hand.tab.region("state")).to_contain_text("Entrained")
    return within(float(NUMBER.search(hand.tab.in_view("#state").inner_text())[0]), 0.015)


def noise_setting(hand):
    return float(hand.tab.in_view("#noise-text").input_value())


# For each step, every number in its prose, in order.
CLAIMS = {
    ("tour", 2): [level_of_r],
    ("tour", 6): [shown("off-bare", 4)],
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
    ("failures", 3): [linear_response_by_age, shown("V-bare", 0.0051)],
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
    ("noise", 4): [predicted_diffusion, noise_setting],
    ("neighbours", 1): [shown("mean-r", 0.006)],
    ("neighbours", 2): [shown("mean-r", 0.006)],
    ("neighbours", 3): [shown("mean-r", 0.008)],
    ("neighbours", 5): [shown("mean-r", 0.012)],
    ("hubs", 1): [onset(1), shown("mean-r", 0.006)],
    ("hubs", 2): [onset(1), shown("mean-r", 0.008)],
    ("hubs", 3): [shown("mean-r", 0.006)],
    ("hubs", 4): [shown("mean-r", 0.006)],
    ("jet-lag", 2): [lag_behind_the_drive],
    ("delay", 1): [shown("mean-r", 0.007)],
    ("delay", 3): [shown("mean-r", 0.007)],
    ("chimera", 2): [shown("mean-r-2", 0.006)],
    ("chaos", 1): [shown("exponent", 0.004)],
    ("chaos", 2): [shown("exponent", 0.0015)],
}
INCOHERENT = [("onset", 2), ("lag", 3), ("comes-and-goes", 2), ("noise", 3), ("delay", 2)]
HEADLINES = {("jet-lag", number): "Entrained" if number > 1 else "Beating" for number in range(1, 6)}
HEADLINES |= {("chimera", number): "A chimera" if number == 2 else "locked" for number in range(1, 5)}
SLOW = [("failures", 4), ("failures", 5), ("diffusion", 1), *(("comes-and-goes", number) for number in range(1, 5))]
SLOW += [("neighbours", 3), ("neighbours", 5), ("hubs", 1), ("hubs", 2)]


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
    if place in HEADLINES:
        expect(tab.region("state")).to_contain_text(HEADLINES[place])
    if place[0] == "chaos":
        expect(tab.region("footnote")).to_contain_text("too near 0" if place[1] == 3 else "This is chaos")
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
    if place == ("neighbours", 4):
        expect(tab.page.get_by_test_id("mean-r")).not_to_have_text("…")
        tab.page.keyboard.press("j")
        expect(tab.region("state")).to_contain_text("Local order")
        assert tab.number("mean-r") < 0.5
    if place == ("rogues", 1):
        locked = locked_by_frequency(tab)
        assert locked == sorted(locked, reverse=True), "every rogue is faster than every locked one"
    if place == ("comes-and-goes", 1):
        check_the_picture(tab)
        ranks = np.flatnonzero(locked := locked_by_frequency(tab)) / len(locked)
        assert 0.25 < ranks.min() < ranks.max() < 0.5, "the cluster is on the slow side of the peak"


def locked_by_frequency(tab):
    return [int(dot["locked"]) for dot in tab.table("circle")]


def r_of_the_circle(tab):
    tab.in_view("#circle-canvas")
    return abs(np.mean([np.exp(1j * float(dot["phase"])) for dot in tab.table("circle")]))


def answered_step(visit, name, number):
    return visit(f"lesson={name}&step={number}&answer=1")


@pytest.mark.parametrize(("name", "number", "until"), [("lag", 3, 24), ("noise", 3, 10), ("noise", 5, 12)])
def test_a_cluster_is_on_screen_before_it_dissolves(visit, name, number, until):
    tab = visit(f"lesson={name}&step={number}")
    tab.page.wait_for_function("window.kscoreFrames")
    assert r_of_the_circle(tab) > 0.85
    tab.click(".choices button")
    tab.in_view("#r-canvas")
    assert run_until(tab, until)[1].min() < 0.15  # chance alone leaves up to about 0.1 so near the onset


def test_weak_coupling_shows_no_climb_that_looks_like_a_cluster(visit):
    assert run_until(answered_step(visit, "onset", 2), 28)[1].max() < 0.13  # an eighth of the axis


def test_the_remembered_cluster_is_seen_to_stay(visit):
    tab = answered_step(visit, "comes-and-goes", 4)
    tab.in_view("#r-canvas")
    t, r = run_until(tab, 60)
    assert r[0] > 0.9
    assert r[t > 30] == pytest.approx(0.55, abs=0.02)  # three times σ


def test_the_quiet_r_is_drawn_on_its_whole_range(visit):
    tab = visit("lesson=noise")
    tab.page.evaluate(COLLECT_LABELS)
    tab.animation_frames(1000)
    assert {"0.0", "1.0"} <= set(tab.page.evaluate("[...window.labelsOfR]"))


def test_the_noisy_cluster_keeps_time_far_longer_than_a_lone_clock(visit):
    tab = answered_step(visit, "noise", 4)
    tab.measured()
    tab.in_view("#plot1")
    t, error = tab.curve("plot1", "arg Z − Ωt")
    shift = np.searchsorted(t, t[0] + 1000)
    # The record holds only some fifteen stretches of that length.
    assert np.std(error[shift:] - error[:-shift]) == pytest.approx(1, abs=0.5)
    tab.click("#lesson-next")
    tab.click(".choices button")
    t, r = run_until(tab, 4)
    # Phases with a standard deviation of one radian have r = exp(−1/2), and reach that at t = 1/2D.
    assert t[np.argmax(r < np.exp(-0.5))] == pytest.approx(2.5, abs=0.6)


@pytest.mark.parametrize(("link", "viewport"), [("present=1", PROJECTOR), ("", PHONE)], ids=["projector", "phone"])
def test_every_answered_card_leaves_room_for_its_pictures(visit, link, viewport):
    tab, cramped = visit(f"lesson=tour&{link}", viewport=viewport), []
    for name in lesson_files():
        for number, step in enumerate(read_lesson(name).steps, 1):
            expect(tab.region("lesson")).to_contain_text(step.title)
            if step.choices:  # a wrong answer has the longest feedback
                tab.click(f".choices button:nth-child({2 if 1 in step.right else 1})")
            if "all" not in step.show:
                expect(tab.page.get_by_test_id("V-measured")).not_to_have_text("…")
                tab.animation_frames(300)
                overflow, lowest = tab.page.evaluate(ROOM)
                if overflow > 0 or lowest < LOWEST_PICTURE:
                    cramped.append((name, number, overflow, lowest))
            tab.page.keyboard.press("PageDown")
            tab.answered()
    assert cramped == []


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
        for selector in [".lesson", *pointed, *[".slider"] * (name != "tour")]:
            tab.in_view(selector)
        assert tab.page.evaluate("document.documentElement.scrollWidth") == tab.page.viewport_size["width"]
        check_the_claims(hand, place, step)
        check_the_words(tab, place)
        if "network" in step.settings:
            check_the_nodes(tab, 500)
        elif name not in ("echo", "tour") and place not in HEADLINES and {"circle", "headline"} & set(step.show):
            check_the_picture(tab)
        if name == "tour":
            assert serious_violations(tab) == []
        hand.press("#lesson-close" if step is steps[-1] and not following else "#lesson-next")
    assert tab.link.get("lesson") == following
