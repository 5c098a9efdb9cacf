"""The control that adds a delay, a drive, inertia or a second population."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def choose(tab, words):
    tab.page.select_option("#dynamics", label=words)
    tab.answered()


def test_sliders_and_terms_come_and_go_with_their_parts(visit):
    tab = visit("N=200")
    for words, slider, symbol in [
        ("a delay", "delay", "τ"),
        ("inertia", "inertia", "m"),
        ("a second population", "between", "c"),
    ]:
        expect(tab.page.locator(f"#{slider}")).to_be_hidden()
        expect(tab.region("equation")).not_to_contain_text(symbol)
        choose(tab, f"Add {words}")
        expect(tab.page.locator(f"#{slider}")).to_be_visible()
        expect(tab.region("equation")).to_contain_text(symbol)
    expect(tab.page.locator("#population-key")).to_be_visible()
    tab.drag("delay", 0)
    expect(tab.page.locator("#delay")).to_be_visible()
    for words in "delay", "inertia", "second population":
        choose(tab, f"Remove the {words}")
    assert tab.link == {"N": "200"}


def test_a_jump_of_the_drive_is_caught_up_with(visit):
    tab = visit("K=3&lam=0&N=300&noise=0.1&speed=2")
    choose(tab, "Add a drive")
    expect(tab.region("state")).to_contain_text("Entrained")
    assert tab.measured() == pytest.approx(tab.number("V-response"), rel=0.1)
    tab.click("#shift")
    expect(tab.region("state")).not_to_contain_text("Entrained")
    expect(tab.region("state")).to_contain_text("Entrained")
    tab.type("forcing_frequency", 3)
    expect(tab.region("state")).to_contain_text("Beating against the drive")
    expect(tab.region("verdict")).to_contain_text("predicts nothing")


def test_neurons_rename_the_sliders_and_the_dots(visit):
    tab = visit("N=200&K=1")
    choose(tab, "Switch to θ-neurons")
    expect(tab.page.locator("label[for=K]")).to_have_text("Synaptic strength K")
    expect(tab.page.locator("#lam")).to_be_hidden()
    expect(tab.region("free")).to_have_text("spiking")
    expect(tab.region("state")).to_contain_text("Steady firing")
    assert tab.measured() == pytest.approx(tab.number("V-settled"), rel=0.08)
    tab.drag("excitability", -5)
    expect(tab.region("state")).to_contain_text("At rest")
    assert {dot["locked"] for dot in tab.table("circle")} == {"1"}
    choose(tab, "Switch to phase oscillators")
    expect(tab.page.locator("label[for=K]")).to_have_text("Coupling K")
