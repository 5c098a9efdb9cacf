"""Visitors with the same run share one measurement, and none can disturb it."""

import pytest

from app.state.actions import perform
from app.state.session import Session


def finished(session):
    while any(work() for work in session.tasks()):
        pass
    return session.work.live.estimate


@pytest.mark.parametrize("action", ["pause", "refine", "clear", "jump", "restart", "set"])
def test_nobodys_controls_affect_anyone_else(action):
    link = {"N": "30", "K": "3", "seed": str(sum(action.encode()))}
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
    assert (one.work.picture.integrator.stepper.turns() == turns).all()
    one.change({"step": 3})
    assert one.work.live is other.work.live
