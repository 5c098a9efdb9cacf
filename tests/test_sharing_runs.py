"""Visitors with the same run share one measurement, and none can disturb it."""

import pytest

from app.state.actions import perform
from app.state.session import Session


def finished(session):
    while any(work() for work in session.tasks()):
        pass
    return session.live.estimate


@pytest.mark.parametrize("action", ["pause", "refine", "clear", "jump", "restart", "set"])
def test_nobodys_controls_affect_anyone_else(action):
    link = {"N": "300", "K": "3", "seed": str(sum(action.encode()))}
    one, other = Session(link), Session(link)
    assert one.live is other.live
    alone = other.live.copy()
    one.live.work()
    perform(one, action, {"K": 2.5}, list)
    paused_at = one.live.time
    finished(one)
    while alone.work():
        pass
    assert (finished(other).V, other.live.time) == (alone.estimate.V, alone.time)
    assert (one.live.time == paused_at) == (action == "pause")
    assert Session(link).live.estimate is other.live.estimate


def test_a_fresh_step_is_shared_and_any_other_carries_its_phases(tmp_path, monkeypatch):
    monkeypatch.setenv("KSCORE_LESSONS", str(tmp_path))
    steps = (
        f"## A\nSet: N=50 {setting}\nPredict: .\nWatch: .\nExplain: .\n" for setting in ("K=3", "K=2", "K=1 fresh=1")
    )
    (tmp_path / "mine.md").write_text("# Mine\n" + "".join(steps))
    one, other = Session({"lesson": "mine"}), Session({"lesson": "mine", "step": "3"})
    one.picture.integrator.integrate(100)
    turns = one.picture.integrator.turns.copy()
    one.change({"step": 2})
    assert (one.picture.integrator.turns == turns).all()
    one.change({"step": 3})
    assert one.live is other.live
