"""The Explorer behind a notebook's channel, with the test in the place of the browser and of the timer."""

import panel as pn
import param
import pytest
from bokeh.document import Document
from bokeh.models import Slider
from panel.io.state import set_curdoc
from pyviz_comms import Comm

import kscore as ks
from kscore.notebook import heartbeat
from kscore.notebook.heartbeat import Heartbeat
from tests.server import wait_for


class OpenComm(Comm):
    def __init__(self):
        super().__init__()
        self._comm = True


@pytest.fixture
def timers(monkeypatch):
    """Panel's own need an event loop. tests/browser/test_notebook.py runs those."""
    started = []

    def start(timer):
        with param.discard_events(timer):
            timer.running = True
        started.append(timer)

    monkeypatch.setattr(pn.io.PeriodicCallback, "start", start)
    return started


def test_every_slider_change_in_one_message_arrives(timers):
    explorer, document = ks.Explorer(ks.Model(3, 0.5), N=100), Document()
    view = pn.panel(explorer)
    root = view.get_root(document, OpenComm())
    document.add_root(root)
    document.hold()
    (pulse,) = view.select(Heartbeat)
    with set_curdoc(document):
        pulse.hear()
    sliders = {slider.title: slider for slider in root.select({"type": Slider})}
    for title, value in ("Coupling K", 5), ("Phase lag λ", 0.2):
        sliders[title].value = value
        sliders[title].set_from_json("value_throttled", value)
    document.unhold()
    document.hold()
    timers[0].callback()
    assert (explorer.K, explorer.lam) == (5, 0.2)
    wait_for(lambda: pulse.hear() or timers[0].callback() or explorer.estimate)
    assert explorer.estimate.model == ks.Model(5, 0.2)
    explorer.close()
    assert pulse.paused


def test_ticks_need_a_view_and_resume_when_it_answers_again(timers, monkeypatch):
    ticks = []
    pulse = Heartbeat(lambda: ticks.append(1), 300)
    assert not timers
    pulse.hear()
    pulse.hear()
    (timer,) = timers
    for silent_seconds, paused, running in (600, False, True), (600, True, True), (-1, False, False):
        monkeypatch.setattr(heartbeat, "SILENT_SECONDS", silent_seconds)
        pulse.paused = paused
        timer.callback()
        assert (len(ticks), timer.running) == (1, running)
    pulse.hear()
    assert timer.running
