"""θ-neurons and the Chaos tab on the page, without a browser."""

import io

import pytest

import kscore as ks
from app.state.downloads import figure_title
from app.state.saved_runs import open_run
from app.state.settings import DEFAULTS, TABS
from app.views.scene import scene_of
from app.views.screen import render_screen
from tests.app.test_extras import at


def test_neurons_take_the_place_of_all_else_and_give_it_back():
    session = at("N=60&noise=0.2&delay=0.3&network=ring&center=314&sweep=lam")
    session.change({"dynamics": "neurons"})
    assert (session.complaints, session.work.live.model) == ([], ks.Model(4, oscillator="theta"))
    assert "θ-neurons" in figure_title(session)
    session.change({"dynamics": ""})
    assert session.work.live.model == ks.Model(4, DEFAULTS["lam"])


@pytest.mark.parametrize("wish", ["lam=0.3", "noise=1", "network=ring", "delay=1", "center=2", "method=adler"])
def test_what_they_cannot_have_gets_a_reason(wish):
    session = at(f"N=60&dynamics=neurons&{wish}")
    (complaint,) = session.complaints
    assert "neurons" in complaint.lower()
    assert session.work.live.model == ks.Model(4, oscillator="theta")


def test_a_run_file_of_the_library_opens():
    model = ks.Model(-1, distribution=ks.Lorentzian(0.7, 0.3), oscillator="theta")
    ks.Run(ks.Simulation(model, 50), 1).save(file := io.BytesIO())
    open_run(session := at("N=60"), file.getvalue(), "run.npz")
    assert session.settings.model() == model


@pytest.mark.parametrize("tab", TABS)
@pytest.mark.parametrize("link", ["K=2&excitability=-1", "K=0&excitability=-5", "K=-3&distribution=identical"])
def test_every_tab_shows_something(link, tab):
    session = at(f"N=30&dynamics=neurons&{link}&tab={tab}")
    for _ in range(4):
        screen = render_screen(scene_of(session))
        for work in session.tasks():
            work()
    assert screen.charts or screen.regions["footnote"].strip()
    assert screen.regions["held"] == "resting"


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("K=1&lam=0", "This is chaos"),
        ("K=8&lam=0", "too near 0"),
        ("K=8&lam=0&forcing_strength=2&forcing_frequency=0", "draw together"),
        ("inertia=1e-6", "too short a step"),
        ("delay=1", "not covered for a delay"),
    ],
)
def test_the_chaos_tab_says_what_it_finds(link, words):
    session = at(f"N=30&tab=chaos&{link}")
    while session.work.tab_tasks.chaos.work():
        pass
    assert words in render_screen(scene_of(session)).regions["footnote"]
