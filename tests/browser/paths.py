"""Random paths of slider moves, after which the page must measure what a fresh run does."""

import io
import math

import numpy as np

import kscore as ks


def random_moves(seed):
    """Half of the paths pass through a strong cluster and end at weak coupling, where memory would show."""
    random = np.random.default_rng([seed, 11])
    choices = {
        "K": lambda: round(random.uniform(0, 5), 2),
        "lam": lambda: int(random.choice([0, *random.integers(-70, 70, 3)])),
        "width": lambda: round(0.05 * int(random.integers(-3, 3)), 2),
        "N": lambda: round(0.05 * int(random.integers(50, 61)), 2),
        "distribution": lambda: str(random.choice(["gaussian", "lorentzian", "narrow-wide"])),
    }
    names = random.choice(list(choices), random.integers(2, 5), p=[0.4, 0.25, 0.1, 0.1, 0.15])
    moves = [(str(name), choices[name]()) for name in names]
    if seed % 2 == 0:
        moves += [("K", "top"), ("K", round(random.uniform(0, 0.6), 2))]
    return [(name, value, bool(random.integers(2)), int(random.integers(100, 2500))) for name, value in moves]


def walk(tab, moves):
    for name, value, by_mouse, pause in moves:
        if name == "distribution":
            tab.choose(name, value)
        else:
            top = float(tab.page.locator(f"#{name}").get_attribute("max"))
            position = top if value == "top" else min(value, top)
            tab.drag(name, position, rest=300) if by_mouse else tab.slide(name, f"{position:g}")
        tab.page.wait_for_timeout(2500 if value == "top" else pause)


def beside_a_fresh_run(tab):
    """The page's estimate, a fresh one over the same ages, and their distance as a share of what is allowed."""
    tab.precise(0.02)
    tab.page.click("text=Share")
    shown = ks.Run.load(io.BytesIO(tab.download("text=Run file (npz)"))).estimate()
    tab.page.keyboard.press("Escape")
    assert math.isclose(tab.number("V-measured"), shown.V, rel_tol=0.03)
    fresh = ks.measure(shown.model, shown.N, shown.transient, shown.duration, seed=1, dt="fast", precision="single")
    allowed = 3 * math.hypot(shown.V_error, fresh.V_error) + 0.02 * fresh.V
    return shown, fresh, abs(shown.V - fresh.V) / (allowed or 1e-12)
