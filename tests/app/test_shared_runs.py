"""Visitors with the same run share one measurement, and none can disturb it."""

import weakref
from dataclasses import fields, replace

import pytest

from app.state.actions import perform
from app.state.session import Session
from app.views.scene import scene_of
from app.views.screen import render_screen
from app.views.shared_screens import shared_screen
from tests.cases import same_turns


def finished(session):
    while any(work() for work in session.tasks()):
        pass
    return session.work.live.estimate


@pytest.mark.parametrize("action", ["pause", "refine", "clear", "jump", "restart", "set"])
def test_nobodys_controls_affect_anyone_else(action):
    link = {"N": "30", "K": "3", "method": "rk4", "seed": str(sum(action.encode()))}
    one, other = Session(link), Session(link)
    assert one.work.live is other.work.live
    alone = other.work.live.copy()
    one.work.live.work()
    perform(one, action, {"K": 2.5}, list)
    paused_at = one.work.live.time
    finished(one)
    while alone.work():
        pass
    assert (finished(other).V, other.work.live.time) == (alone.estimate.V, alone.time)
    assert (one.work.live.time == paused_at) == (action == "pause")
    assert Session(link).work.live.estimate is other.work.live.estimate


def test_a_fresh_step_is_shared_and_any_other_carries_its_phases(tmp_path, monkeypatch):
    monkeypatch.setenv("KSCORE_LESSONS", str(tmp_path))
    steps = (
        f"## A\nSet: N=50 {setting}\nPredict: .\nWatch: .\nExplain: .\n" for setting in ("K=3", "K=2", "K=1 fresh=1")
    )
    (tmp_path / "mine.md").write_text("# Mine\n" + "".join(steps))
    one, other = Session({"lesson": "mine"}), Session({"lesson": "mine", "step": "3"})
    one.work.picture.integrator.integrate(100)
    turns = one.work.picture.integrator.stepper.turns().copy()
    one.change({"step": 2})
    assert same_turns(one.work.picture.integrator.stepper.turns(), turns)
    one.change({"step": 3})
    assert one.work.live is other.work.live


def test_a_shared_screen_is_the_one_that_a_visitor_would_get_alone():
    link = {"lesson": "onset", "step": "3"}
    one, other = Session(link), Session(link)
    assert shared_screen(scene_of(one)) is shared_screen(scene_of(other))
    changes = [{"answer": 1}, {"tab": "sweeps"}, {"tab": "spectrum"}, {"log_axes": 1}, {"follow": 1}, {"lesson": ""}]
    for change in changes:
        other.change(change)
        for session in one, other:
            for work in session.tasks():
                work()
            shared, own = shared_screen(scene_of(session)), render_screen(scene_of(session))
            assert (shared.regions, shared.page) == (own.regions, own.page)


def test_a_scenes_key_follows_every_field_and_keeps_nothing_alive():
    class Other:
        progress = 0

    scene = scene_of(Session({"N": "20"}))
    other = Other()
    keys = [replace(scene, **{one.name: other}).key for one in fields(scene)]
    assert len({scene.key, *keys}) == 1 + len(keys)
    assert replace(scene, sweep=other).key in keys
    other.progress = 1
    assert replace(scene, sweep=other).key not in keys
    reference = weakref.ref(other)
    del other
    assert reference() is None
