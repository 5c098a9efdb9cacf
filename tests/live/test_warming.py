"""Once the server says that it is ready, no visit waits for the compiler."""

import os
import subprocess
import sys

import pytest

from tests.server import ROOT

VISITS = """
from numba.core.event import install_recorder
from app.state.lessons import lesson_files, read_lesson
from app.state.presets import PRESETS
from app.state.session import Session
from app.views.scene import scene_of
from app.views.screen import render_screen
from kscore.live.warming import fill_cache

fill_cache()
cases = [*PRESETS.values(), *(step.settings for name in lesson_files() for step in read_lesson(name).steps)]
cases += [{"N": 100, "network": "ring", "inertia": 1, "forcing_strength": 1, "delay": 0.1, "precision": "double"}]
with install_recorder("numba:compile") as compilations:
    for settings in cases:
        session = Session({})
        session.change(settings, restart=True)
        session.work.live.work()
        screen = render_screen(scene_of(session))
        for aid in session.work.aids * 2:
            aid.work()
        session.work.picture.clip(2, 1, screen.destination)
print(sorted({event.data["dispatcher"].py_func.__name__ for _, event in compilations.buffer}))
"""


@pytest.mark.slow
def test_no_lesson_and_no_preset_compiles_anything(tmp_path):
    """With an empty cache, since a kernel that comes from there is not compiled."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert subprocess.check_output([sys.executable, "-c", VISITS], cwd=ROOT, env=environment, text=True) == "[]\n"
