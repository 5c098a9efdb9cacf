"""Networks on the page, through the Responder."""

import base64
import io
import json
import re
import threading

import networkx as nx
import numpy as np
import pytest

import kscore as ks
from app.state.downloads import download
from app.state.own_frequencies import OwnFrequencies
from app.state.saved_runs import open_run
from app.state.session import Session
from app.state.settings import TABS
from kscore.live import shared_runs
from kscore.live.advice import WORKING
from kscore.live.aside import Aside
from kscore.networks.families import FAMILIES
from kscore.theory import theory_of
from tests.cases import same_turns

PREDICTED = "network=random&N=200&degree=30&K=3.5&lam=0&noise=0.5"
NAMES = ["=cmd()", "<b>Ann</b>", 'B, "the" second', "Ünal"]


def rerun(session):
    """The exported script's model."""
    source, names = download(session, "script", [], "")[1].decode(), {}
    exec(source.partition("e = ks.measure")[0], names)
    return source, names["model"]


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_survives_its_link_its_script_and_its_run_file(open_page, family):
    page = open_page("N=64&seed=3")
    page.set(network=family, degree=6)
    model = page.session.work.live.model
    assert (page.text("notice"), model.network.N) == ("", 64)
    assert page.held["controls"]["degree"]["hidden"] == (family == "lattice")
    assert open_page(page.held["page"]["link"]).session.work.live.model == model
    assert rerun(page.session)[1] == model
    other = Session({})
    open_run(other, download(page.session, "run", [], "")[1], "run.npz")
    assert (other.settings.network, other.settings.model()) == (family, model)


@pytest.mark.parametrize("tab", TABS)
def test_no_tab_draws_a_curve_of_the_all_to_all_theory(open_page, tab):
    page = open_page(f"{PREDICTED}&tab={tab}&all_theories=1")
    page.measure()
    page.consult()
    assert "<math" not in page.held["regions"]["footnote"]
    assert not re.search("paper|settled|linear response|constant field", page.text("legend"), re.IGNORECASE)
    assert ("needs all-to-all" in page.text("footnote")) == (tab in ("age", "oscillator"))


def test_the_prediction_comes_from_the_background_and_is_the_librarys(open_page, monkeypatch):
    model = Session(dict(part.split("=") for part in PREDICTED.split("&"))).settings.model()
    expected, theory = ks.assess(model, 200).prediction, type(theory_of(model))
    with monkeypatch.context() as patch:
        for question in "assess", "states", "thresholds", "known_thresholds", "predict":
            patch.setattr(theory, question, lambda *_: pytest.fail(f"asked on {threading.current_thread().name}"))
        page = open_page(f"{PREDICTED}&tab=sweeps&there_and_back=1")
        page.measure()
    assert WORKING in page.text("verdict")
    assert (page.held["controls"]["K"]["marks"], page.held["page"]["guide"]) == ([], None)
    page.consult()
    assert page.number("V-response") == pytest.approx(expected.V, rel=0.005)  # three digits
    assert page.number("mean-r-predicted") == pytest.approx(expected.mean_r(200), rel=0.005)
    marks = page.held["controls"]["K"]["marks"]
    assert [text for _, text in marks] == [f"{theory_of(model).thresholds()[0]:.3g}"]
    assert "locked" not in page.held["regions"]["density"]
    page.set(K=4)
    assert (page.held["controls"]["K"]["marks"], WORKING in page.text("verdict")) == (marks, True)


def test_outside_the_rule_the_card_has_the_reason_and_no_number(open_page):
    page = open_page("network=ring&N=100&degree=4&noise=0.2")
    page.consult()
    assert ks.assess(page.session.work.live.model, 100).reason.replace("lam", "λ")[:40] in page.text("verdict")
    assert "<table" not in page.held["regions"]["verdict"]
    assert page.held["page"]["guide"] is None


def test_edges_are_sent_once_and_the_best_places_follow_even_in_a_pause(open_page):
    page = open_page("network=random&N=90&degree=4&seed=11")
    assert len(base64.b64decode(page.held["page"]["network"]["lines"])) == 180 * 4
    page.ask(action="pause")
    drawing = page.session.work.drawing
    assert Aside(drawing.work) in page.session.tasks()
    while drawing.work():
        pass
    assert page.ask()["page"].keys() == {"places"}
    assert not {"network", "places", "byFrequency"} & page.set(K=2)["page"].keys()


@pytest.mark.parametrize(
    ("link", "expected", "words"),
    [
        ("N=100000&network=ring&degree=2", {"N": 2500}, "2,500 nodes"),
        ("N=2500&network=ring&degree=100", {"N": 2500, "degree": 20}, "25,000 edges"),
        ("N=1000&network=lattice", {"N": 1024}, ""),
        ("N=5&network=random", {"N": 5, "degree": 4}, ""),
        ("N=50&network=ring&sampling=random", {"sampling": "equiprobable"}, "Random sampling needs"),
        ("N=50&network=ring&sweep=N&tab=sweeps", {"sweep": "K"}, "sweep of N needs"),
        ("N=9999&network=ring&degree=2&seed=x", {"N": 2500, "network": "ring"}, "2,500 nodes"),
        ("network=own&K=2", {"network": "all", "K": 2}, "links do not carry it"),
        ("network=mesh", {"network": "all"}, "scale-free"),
    ],
)
def test_other_settings_give_way_to_a_network_and_say_so(open_page, link, expected, words):
    page = open_page(link)
    assert {name: page.held["controls"][name]["value"] for name in expected} == expected
    assert words in page.text("notice") if words else not page.text("notice")


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("N", [2, 3])
def test_the_smallest_networks_run_or_are_refused_plainly(open_page, family, N):
    page = open_page(f"network={family}&N={N}")
    assert page.session.settings.network == family or "no edges" in page.text("notice")


def test_own_frequencies_fix_the_size_of_a_family(open_page):
    page = open_page()
    page.session.settings.own = OwnFrequencies(ks.Measured(np.random.default_rng(0).normal(size=50)), "")
    page.set(distribution="measured", network="ring")
    assert page.session.work.live.N == 50
    page.set(network="lattice")
    assert (page.session.settings.network, "50 frequencies do not fit" in page.text("notice")) == ("ring", True)
    page.set(distribution="gaussian", network="lattice")
    page.set(distribution="measured")
    assert (page.session.settings.network, "now all-to-all" in page.text("notice")) == ("all", True)


def test_another_network_of_the_same_size_keeps_the_phases(open_page):
    session = Session({"network": "ring", "N": "64"})
    turns = session.work.picture.integrator.stepper.turns()
    session.change({"network": "lattice"})
    assert session.work.continuous
    assert same_turns(session.work.picture.integrator.stepper.turns(), turns)


def test_an_own_network_leaves_the_page_as_numbers_or_as_text(open_page):
    page = open_page()
    assert page.held["controls"]["network"]["asks"] == {"own": "kscore-ask-network"}
    graph = nx.DiGraph([(a, b, {"weight": 0.1 + len(a)}) for a, b in nx.utils.pairwise(NAMES, cyclic=True)])
    page.bring(graph)
    page.set(follow=1, oscillator=0)
    page.ask(action="restart")
    network = page.session.work.live.model.network
    assert page.held["page"]["network"]["names"] == ["'=cmd()", *NAMES[1:]]
    assert "cannot carry your own network" in page.text("link-note")
    assert page.session.work.live not in shared_runs._remembered.values()  # noqa: SLF001
    source, model = rerun(page.session)
    assert not any(name in source for name in NAMES)
    assert np.array_equal(model.network.adjacency.toarray(), nx.to_numpy_array(graph).T)
    other = Session({"sweep": "N"})
    open_run(other, download(page.session, "run", [], "")[1], "run.npz")
    assert (other.settings.network, other.settings.model().network, other.settings.sweep) == ("own", network, "K")


@pytest.mark.parametrize(
    ("graph", "words"), [(nx.path_graph(2501), "2,501 nodes"), (nx.complete_graph(230), "26,335 edges")]
)
def test_a_run_file_past_the_limits_is_refused(graph, words):
    buffer, session = io.BytesIO(), Session({})
    ks.Run(ks.Simulation(ks.Model(K=1, network=graph))).save(buffer)
    with pytest.raises(ks.InputError, match=words):
        open_run(session, buffer.getvalue(), "run.npz")
    assert (session.settings.network, session.settings.own_network) == ("all", None)


def test_weights_that_need_a_tiny_step_are_refused(open_page):
    page = open_page()
    with pytest.warns(UserWarning, match="nearly cancel"):
        page.bring(np.array([[0, 1], [-0.9999999, 0]]))
    assert (page.session.settings.network, "too slow for the page" in page.text("notice")) == ("all", True)


@pytest.mark.parametrize("family", ["random", "scale-free", "communities"])
def test_a_first_choice_of_a_well_connected_family_has_a_predicted_mean_r(open_page, family):
    page = open_page()
    page.set(network=family)
    page.finish_aids()
    assert 0.3 < page.number("mean-r-predicted") < 1


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("network=random&N=200", "To get a predicted V, add a little noise."),
        ("network=small-world&N=200", "To get a prediction, add a little noise and"),
        ("K=-1", "To get a prediction, raise K"),
    ],
)
def test_the_remedy_that_is_offered_gives_a_prediction(open_page, link, words):
    page = open_page(link)
    page.finish_aids()
    assert words in page.text("verdict")
    page.set(**json.loads(re.search("data-set='([^']*)'", page.held["regions"]["verdict"])[1]))
    page.finish_aids()
    assert re.search("<mark>(applies|nearest)", page.held["regions"]["verdict"])
    assert "To get" not in page.text("verdict")


def test_a_draw_is_worked_out_beside_the_page(open_page):
    page = open_page("sampling=random&N=300&K=3.5")
    assert WORKING in page.text("verdict")
    assert page.number("V-bare") > 0
    page.finish_aids()
    expected = ks.assess(page.session.work.live.model, 300, "random", seed=page.session.settings.seed).prediction.V
    assert page.number("V-draw") == pytest.approx(expected, rel=0.005)
