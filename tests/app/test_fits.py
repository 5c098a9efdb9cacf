"""A fit on the page, from the upload to the sliders, spoken to as the browser does."""

import base64
import html
import itertools
import json
import math
import re
import threading
from dataclasses import replace

import numpy as np
import pytest

import kscore as ks
from app.state import fits
from app.state.couplings import fitting_noise
from app.transport import responder as responder_module
from app.transport.responder import Responder
from kscore.charts.recording_export import fitted_frequency_file
from kscore.live.fit_queue import Status
from kscore.live.visitor import Visitor
from tests.app.sample_recording import PATH, as_csv
from tests.inference.recordings import case
from tests.server import wait_for

pytestmark = pytest.mark.slow
MARKUP = "<img src=x onerror=window.attacked=1>"


class Tab:
    """Keeps all that it has been sent."""

    def __init__(self, link="N=50", key="k"):
        self.responder, self.request = Responder(), {"link": link, "browser": key * 32}
        self.regions, self.controls, self.fit, self.sent = {}, {}, {}, ""
        self.ask()

    @property
    def session(self):
        return self.responder.session

    def ask(self, action=None, argument=None, **more):
        call = {"action": action, "argument": argument} if action else {}
        update = self.responder.answer(self.request | call | more).update
        for topic in "regions", "controls", "fit":
            getattr(self, topic).update(update.get(topic, {}))
        self.sent += json.dumps(update, allow_nan=False)
        assert not self.responder.visitor.fault
        return update

    def start(self, text, name="cells.csv", **choices):
        file = {"name": name, "content": base64.b64encode(text.encode()), "recording": True, "confirmed": True}
        return self.ask("upload", file | choices)["upload"]

    def finish(self):
        wait_for(lambda: self.session.fit.task.is_over)
        self.ask()
        return self.text("fit")

    def fitted(self, name, **changes):
        self.start(as_csv(*case(name, **changes)[:2], digits=6))
        return self.finish()

    def text(self, region):
        return html.unescape(" ".join(re.sub("<[^>]*>", " ", self.regions[region]).split()))


@pytest.fixture
def open_tab(monkeypatch):
    monkeypatch.setattr(Visitor, "keep_working", lambda self, rest: None)
    tabs = []
    yield lambda *arguments: tabs.append(Tab(*arguments)) or tabs[-1]
    for tab in tabs:
        tab.responder.close()


@pytest.fixture
def endless(monkeypatch):
    """Fits that never end by themselves. The event is set once one has been stopped."""
    stopped = threading.Event()

    def steps(recording, kind, seed):
        try:
            while True:
                threading.Event().wait(0.001)
                yield 0.25
        finally:
            stopped.set()

    monkeypatch.setattr(fits, "fit_in_steps", steps)
    return stopped


def test_the_page_gives_the_librarys_fit_and_runs_it(open_tab, tmp_path):
    tab, f = open_tab("network=ring&N=50&dt=0.01"), ks.fit(ks.read_signals(PATH))
    tab.ask("upload", {"sample": True, "recording": True, "confirmed": True})
    text = tab.finish()
    assert text.index(f.headline) < text.index(f"K {f.K:.4f} ± {f.K_error:.4f} per h 0.05") < text.index("⟨r⟩")
    assert (len(tab.fit["plots"]), tab.fit["raster"]["rows"], tab.session.settings.K) == (4, 60, 4)

    tab.ask("use-fit")
    model = tab.session.work.live.model
    assert (model.K, model.lam, model.noise) == pytest.approx((f.K, f.lam, f.noise), rel=5e-4)  # four digits
    assert (model.network, model.distribution.frequencies) == (None, pytest.approx(f.model.distribution.frequencies))
    assert f"Fitted to {PATH.name}, t = 0 to 240 h" in tab.text("density")
    assert ("caution" in tab.regions["density"], tab.regions["notice"]) == (False, "")

    (tmp_path / "omega.csv").write_bytes(fitted_frequency_file(f))
    saved = base64.b64decode(tab.ask("download", "frequencies")["file"]["content"])
    assert saved == (tmp_path / "omega.csv").read_bytes()
    assert tab.ask(resync=True)["regions"]["fit"] == tab.regions["fit"] != ""


def test_the_raster_shows_each_phase_from_the_mean_phase(open_tab):
    tab, (times, phases, _, truth) = open_tab(), case("clean", N=8)
    tab.start(as_csv(times, np.degrees(phases), digits=6))
    assert "K 1.5" in tab.finish() or "K 1.49" in tab.text("fit")
    turns = np.frombuffer(base64.b64decode(tab.fit["raster"]["turns"]), np.uint8).reshape(8, -1) / 256
    z = np.exp(1j * phases[:, np.argsort(truth["frequencies"])]).T
    assert np.exp(2j * np.pi * turns) == pytest.approx(z / np.exp(1j * np.angle(z.mean(axis=0))), abs=0.013)  # a byte


def test_the_sliders_hold_a_model_far_beyond_their_usual_ranges(open_tab):
    tab = open_tab()
    tab.fitted("noisy", N=30)
    summary = tab.session.fit.summary
    narrow = ks.Measured(np.linspace(-0.01, 0.01, 30))
    tab.session.fit.task.result = replace(summary, model=ks.Model(3, 2.5, narrow, 0.2))
    assert fitting_noise(0.2, narrow) == 0
    tab.ask("use-fit")
    for _ in range(2):
        for name, value, position in ("K", 3, 3), ("noise", 0.2, 0.2), ("lam", 2.5, math.degrees(2.5)):
            assert tab.controls[name]["value"] == value
            assert tab.controls[name]["min"] < position < tab.controls[name]["max"]
        tab.ask("set", {"distribution": "gaussian"})
        assert tab.controls["lam"]["max"] == 90
        tab.ask("set", {"distribution": "measured"})


def test_a_misfit_stands_in_front_of_the_numbers_and_stays_with_the_model(open_tab):
    tab = open_tab()
    text = tab.fitted("driven")
    assert text.index("does not describe") < text.index("Misfit:") < text.index("±")
    tab.ask("use-fit")
    assert tab.text("density").count("Misfit: the model does not describe the recording") == 1


def test_without_coupling_the_lag_is_no_number_here_or_on_a_slider(open_tab):
    tab = open_tab()
    text = tab.fitted("uncoupled", N=60)
    assert text.index("No coupling was detected") < text.index("λ not determined")
    tab.ask("use-fit")
    assert (tab.controls["K"]["value"], tab.controls["lam"]["value"]) == (0, 0)
    assert "No coupling was detected" in tab.text("density")


def test_an_undetermined_recording_gives_its_reason_and_no_model(open_tab):
    tab = open_tab()
    tab.fitted("coarse")
    assert tab.fitted("locked") == ""
    assert ("cannot determine K" in tab.fit["progress"]["words"], tab.fit["plots"]) == (True, None)
    for action, argument in ("use-fit", None), ("download", "frequencies"):
        assert "file" not in tab.ask(action, argument)
        assert ("no finished fit" in tab.text("notice"), tab.session.settings.own) == (True, None)


def test_a_model_that_the_page_cannot_run_changes_nothing(open_tab):
    tab, (times, phases, _, _) = open_tab(), case("coarse")
    tab.start(as_csv(1e-14 * times, phases))
    tab.finish()
    tab.ask("use-fit")
    assert "another unit of time" in tab.text("notice")
    assert (tab.session.settings.own, tab.session.settings.K) == (None, 4)


@pytest.mark.parametrize(("nodes", "is_kept"), [("cba", True), ("abcd", False)])
def test_an_earlier_network_is_kept_only_if_its_nodes_are_the_channels(open_tab, nodes, is_kept):
    tab, (times, phases, _, _) = open_tab(), case("noisy", N=3)
    edges = "from,to\n" + "".join(f"{a},{b}\n" for a, b in itertools.pairwise(nodes))
    tab.start(edges, recording=False, network=True, direction="undirected")
    assert tab.session.settings.network == "own"
    tab.start(as_csv(times, phases, list("abc")))
    tab.finish()
    tab.ask("use-fit")
    assert (tab.session.work.live.model.network, "forgotten" in tab.text("notice")) == (None, not is_kept)
    if is_kept:
        tab.ask("set", {"network": "own"})
        fitted, model = tab.session.fit.summary.model, tab.session.work.live.model
        assert model.distribution.frequencies.tolist() == fitted.distribution.frequencies[::-1].tolist()


def test_names_stay_text(open_tab):
    tab, (times, phases, _, _) = open_tab(), case("coarse", N=10)
    phases[:, 0] = 1
    tab.start(as_csv(times, phases, [MARKUP, "=1+1", *"abcdefgh"]), name=MARKUP)
    assert tab.finish().count(MARKUP[:30]) == 2  # the file, and the dead channel
    tab.ask("use-fit")
    assert MARKUP in tab.text("density")
    assert not any("<img" in markup for markup in tab.regions.values())
    assert ',"\'=1+1"' in base64.b64decode(tab.ask("download", "frequencies")["file"]["content"]).decode()


def test_a_fit_is_seen_by_nobody_else_not_even_by_the_lecturers_class(open_tab):
    lecturer = open_tab("lesson=tour&step=1", "a")
    lecturer.ask("class", "start")
    student = open_tab(f"join={lecturer.session.attendance.group.code}", "b")
    twin = open_tab("lesson=tour&step=1", "c")
    assert lecturer.session.work.live is student.session.work.live is twin.session.work.live
    recording = as_csv(*case("coarse")[:2])
    lecturer.start(recording, name="secret.csv")
    lecturer.finish()
    for other in student, twin:
        other.ask(resync=True)
    lecturer.ask("use-fit")
    for other in student, twin:
        assert "file" not in other.ask("download", "frequencies", resync=True)
        assert (other.fit, other.session.settings.own) == ({}, None)
        assert str(lecturer.session.settings.K) not in other.sent

    twin.start(recording, name="mine.csv")  # the same numbers make the same run, but not the same words
    twin.finish()
    twin.ask("use-fit")
    assert "mine.csv" in twin.text("density")
    assert ["secret" in tab.sent for tab in (lecturer, student, twin)] == [True, False, False]


def test_a_waiting_visitor_is_told_and_cancel_lets_them_in(open_tab, endless):
    first, second = open_tab(), open_tab()
    for tab in first, second:
        tab.start(PATH.read_text())
    assert "1 fit ahead of yours" in second.fit["progress"]["words"]
    wait_for(lambda: first.session.fit.task.share)
    first.ask()
    assert (first.fit["progress"]["busy"], first.fit["progress"]["share"], endless.is_set()) == (True, 0.25, False)
    first.ask("cancel-fit")
    assert (first.fit["progress"]["busy"], first.fit["progress"]["words"]) == (False, "The fit was cancelled.")
    wait_for(endless.is_set)
    wait_for(lambda: second.session.fit.task.status == Status.RUNNING)


def test_a_new_fit_replaces_the_visitors_earlier_one(open_tab, endless):
    tab = open_tab()
    tab.start(PATH.read_text())
    earlier = tab.session.fit.task
    tab.start(PATH.read_text(), end="200")
    assert (earlier.status, tab.session.fit.source) == (Status.CANCELLED, "cells.csv, t = 0 to 200 h")


def test_a_fit_outlasts_a_hidden_page_but_not_a_closed_one(open_tab, endless, monkeypatch):
    tab = open_tab()
    tab.start(PATH.read_text())
    task = tab.session.fit.task
    wait_for(lambda: task.share)
    assert (tab.responder.visitor.is_watching, task.is_over) == (False, False)
    monkeypatch.setattr(responder_module, "ABSENT_FIT_SECONDS", 0)
    tab.responder.leave()
    wait_for(endless.is_set)
    tab.ask()
    assert "Start it again" in tab.fit["progress"]["words"]
