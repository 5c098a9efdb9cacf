"""The picture of a network, its layout, and the theory that is asked beside it."""

import threading

import networkx as nx
import numpy as np
import pytest

import kscore as ks
from kscore.live import advice
from kscore.live.aside import Aside
from kscore.live.live_run import LiveRun, begin_measurement
from kscore.live.network.drawing import Drawing
from kscore.live.network.picture import Alignment, picture_of
from kscore.live.stages import Destination, Stage
from kscore.measurement.job import Job
from kscore.networks import graph_of
from kscore.networks.families import named_network
from kscore.support import core_of
from kscore.theory import Circumstances
from tests.server import PATIENCE_SECONDS, wait_for

RING = named_network("ring", 100, 4, 0)
ALONG = 2 * np.pi * np.arange(100) / 100


def clip_from(phases, network=RING, K=4):
    model = ks.Model(K=K, distribution=ks.Identical(), network=network)
    return picture_of(Job(model).integrator(phases=phases)).clip(5, 2, Destination())


def test_the_alignment_of_a_twisted_ring_has_its_closed_form():
    closed_form = (np.cos(0.06 * np.pi) + np.cos(0.12 * np.pi)) / 2
    assert Alignment(graph_of(RING)).at(3 * ALONG) == pytest.approx(closed_form)


def test_self_loops_are_no_sign_of_order():
    assert Alignment(graph_of(ks.Network(np.ones((2, 2))))).at(np.array([0, np.pi / 2])) == pytest.approx(0, abs=1e-15)


@pytest.mark.parametrize(
    ("phases", "network", "K", "stage"),
    [
        (2 * ALONG, RING, 4, Stage.LOCAL),
        (0 * ALONG, RING, 4, Stage.IN_STEP),
        (np.random.default_rng(0).uniform(0, 2 * np.pi, 100), RING, 0, Stage.SCATTERED),
        (np.random.default_rng(0).normal(0, 1, 100), RING, 0, Stage.PARTLY),
        (50 * ALONG, named_network("ring", 100, 2, 0), -4, Stage.OPPOSED),
    ],
)
def test_each_kind_of_order_has_its_stage(phases, network, K, stage):
    assert clip_from(phases, network, K).stages == {stage}


def test_zeta_is_blank_until_its_mean_is_measured():
    model = ks.Model(K=4, lam=0.5, network=named_network("random", 400, 20, 0))
    picture = picture_of(Job(model).integrator())
    early = picture.clip(50, 4, Destination())
    assert early.samples[0, 0] < 0.2 < 0.7 < early.samples[-1, 0]  # the rise that once set the axes
    assert np.isnan(early.samples[:, 1:]).all()

    e = ks.measure(model, transient=20, duration=100)
    averages = core_of(e)
    measured = Destination(e.mean_r, np.sqrt(e.V / 400), averages.locked, complex(*averages.means[0][1:3]))
    zeta = picture.clip(100, 4, measured).samples[20:, 1]
    assert np.mean(zeta**2) == pytest.approx(e.V, rel=0.6)  # from a short clip. Without the mean it would be 300


def test_the_frame_turns_with_a_common_phase_and_not_with_chance():
    model = ks.Model(K=4, lam=0.5, distribution=ks.Identical(), network=RING)
    spins = picture_of(Job(model).integrator(phases=0 * ALONG)).clip(5, 1, Destination())
    assert spins.frames[-1, 2] == pytest.approx(-4 * np.sin(0.5) * spins.end / (2 * np.pi) % 1, abs=1e-4)
    assert not clip_from(2 * ALONG).frames[:, 2].any()


def test_a_clip_has_every_node_in_the_graphs_order():
    model = ks.Model(K=1, network=named_network("lattice", 900, 4, 0))
    picture = picture_of(Job(model).integrator())
    shown = np.exp(2j * np.pi * picture.clip(2, 1, Destination()).phases[-1] / 2**16)
    assert shown == pytest.approx(np.exp(1j * picture.integrator.phases()), abs=2e-4)  # 16 bits


@pytest.mark.parametrize(
    ("family", "degree", "shape", "lines"),
    [("lattice", 4, "grid", 0), ("ring", 4, "ring", 0), ("random", 4, "free", 800), ("random", 40, "free", 0)],
)
def test_edges_are_drawn_only_where_they_help(family, degree, shape, lines):
    drawing = Drawing(named_network(family, 400, degree, 0))
    assert (drawing.shape, len(drawing.lines())) == (shape, lines)


def test_an_edge_in_one_direction_is_drawn_too():
    assert Drawing(ks.Network(nx.DiGraph([(0, 1), (2, 1)]))).lines().tolist() == [[0, 1], [1, 2]]


def test_work_aside_does_not_hold_up_its_caller():
    release, done = threading.Event(), []
    assert Aside(lambda: done.append(release.wait(PATIENCE_SECONDS)))() is False
    assert not done
    release.set()
    assert wait_for(lambda: done) == [True]


def test_a_theory_that_fails_leaves_a_reason(monkeypatch):
    monkeypatch.setattr(advice, "compare", lambda model, run, draw: 1 / 0)
    asked = advice.BackgroundAdvice(LiveRun(begin_measurement(Job(ks.Model(K=3, network=RING)).integrator())))
    assert asked.comparison(None, Circumstances(100)).assessment.reason == advice.WORKING
    while asked.work():
        pass
    assert asked.comparison(None, Circumstances(100)).assessment.reason == advice.FAILED
