"""Progress bars, and the advice on a quicker method."""

import io
import sys

import pytest

import kscore as ks
from kscore.measurement import quicker
from kscore.simulation import integrator
from kscore.support import display

MODEL = ks.Model(3, 0.5)
SHORT = {"N": 50, "transient": 20, "duration": 40}


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def shown(monkeypatch):
    """Every wait counts as long."""
    monkeypatch.setattr(display, "QUIET_SECONDS", 0)
    monkeypatch.setattr(quicker, "WORTH_SAYING", 1e-9)
    monkeypatch.setattr(quicker, "_said", set())
    monkeypatch.setattr(integrator, "WORK_PER_CALL", 200_000)

    def shown(stream, action, **options):
        monkeypatch.setattr(sys, "stderr", stream)
        action(MODEL, **SHORT, **options)
        return stream.getvalue()

    return shown


@pytest.mark.parametrize("action", [ks.measure, ks.sweep])
def test_a_bar_appears_only_where_a_person_watches(shown, action):
    assert "%" in shown(Terminal(), action)
    assert shown(io.StringIO(), action) == shown(Terminal(), action, progress=False) == ""
    assert "%" in shown(io.StringIO(), action, progress=True)


def test_a_short_wait_shows_nothing(shown, monkeypatch):
    monkeypatch.setattr(display, "QUIET_SECONDS", 1e6)
    assert shown(Terminal(), ks.measure) == ""


def test_a_quicker_method_is_named_once_and_only_if_there_is_one(shown):
    assert "as quick" not in shown(Terminal(), ks.measure, method="auto", dt="fast")
    assert shown(Terminal(), ks.measure).count('method="auto" with dt="fast" would be') == 1
    assert "as quick" not in shown(Terminal(), ks.measure)
