"""The Explorer behind a notebook's channel, with the test in the browser's place."""

import asyncio

import panel as pn
from bokeh.document import Document
from bokeh.models import Slider
from panel.io.state import set_curdoc
from pyviz_comms import Comm

import kscore as ks
from kscore import heartbeat
from kscore.heartbeat import Heartbeat


class OpenComm(Comm):
    def __init__(self):
        super().__init__()
        self._comm = True


def run(coroutine):
    """Unlike asyncio.run, this leaves the thread's own loop to later tests."""
    with asyncio.Runner(loop_factory=asyncio.new_event_loop) as runner:
        runner.run(coroutine)


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.01)


def test_every_slider_change_in_one_message_arrives():
    async def visit():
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
        pulse.beat()
        assert (explorer.K, explorer.lam) == (5, 0.2)
        await until(lambda: pulse.hear() or explorer.estimate)
        assert explorer.estimate.model == ks.Model(5, 0.2)
        explorer.close()
        assert pulse.paused

    run(visit())


def test_ticks_need_a_view_and_resume_when_it_answers_again(monkeypatch):
    async def visit():
        ticks = []
        pulse = Heartbeat(lambda: ticks.append(1), 5)

        async def ticks_in_a_while():
            ticks.clear()
            await asyncio.sleep(0.1)
            return ticks

        assert not await ticks_in_a_while()
        for silence, paused in (-1, False), (600, True):
            monkeypatch.setattr(heartbeat, "SILENT_SECONDS", 600)
            pulse.hear()
            await until(lambda: ticks)
            monkeypatch.setattr(heartbeat, "SILENT_SECONDS", silence)
            pulse.paused = paused
            assert not await ticks_in_a_while()

    run(visit())
