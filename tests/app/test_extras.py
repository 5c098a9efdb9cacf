"""A delay, a drive, inertia and a second population on the page, without a browser."""

import base64
import io
import math
import zipfile

import numpy as np
import pytest

import kscore as ks
from app.state.actions import perform
from app.state.downloads import download, figure_title
from app.state.lessons import read_lesson
from app.state.links import parse_link, short_link
from app.state.presets import PRESETS
from app.state.saved_runs import open_run
from app.state.script import script
from app.state.session import Session
from app.state.settings import settings_of_step
from app.state.uploads import receive_upload
from app.views.scene import scene_of
from app.views.screen import render_screen
from kscore.live.stages import Stage

ALL_FOUR = "N=60&dynamics=populations&gap=0.4&delay=0.2&inertia=0.3&forcing_strength=1&forcing_phase=2"


def at(link):
    return Session(parse_link(link)[0])


def finished(session):
    while session.work.live.estimate is None or session.work.live.estimate.duration < 200:
        session.work.live.work()
    return render_screen(scene_of(session))


def stages(session, samples):
    destination = finished(session).destination
    return session.work.picture.clip(samples, 1, destination).frames[:, 3]


def step_of(lesson, number):
    return settings_of_step(read_lesson(lesson).steps[number - 1].settings).job()


def test_the_menu_adds_a_part_with_an_effect_and_takes_all_of_it_away():
    session = at("N=50")
    session.change({"dynamics": "drive"})
    assert session.work.live.model.forcing == ks.Forcing(1, 0)
    session.change({"forcing_strength": 0, "forcing_frequency": 2})
    assert session.settings.dynamics == "drive"
    session.change({"dynamics": "delay"})
    assert session.work.live.model == ks.Model(4, math.pi / 4, delay=0.3)


@pytest.mark.parametrize(
    "link", ["delay=0.5", "dynamics=delay&delay=0", "dynamics=drive", "forcing_strength=1&center=5", ALL_FOUR]
)
def test_a_link_a_run_file_and_the_script_carry_the_model(link):
    session = at(link)
    values = session.settings.values()
    assert at(short_link(session.settings, None)).settings.values() == values
    assert at(session.settings.query()).settings.values() == values
    open_run(other := at(""), download(session, "run", [], "")[1], "run.npz")
    assert other.settings.values() == values
    exec(script(session, "random").partition("e = ks.measure")[0], names := {})
    assert names["model"] == session.work.live.model


def test_a_figure_names_them():
    assert all(fact in figure_title(at(ALL_FOUR)) for fact in ("τ = 0.2", "m = 0.3", "F = 1", "Δ = 0.4"))


@pytest.mark.parametrize(
    ("link", "words", "dynamics"),
    [
        ("dynamics=populations&network=ring&N=50", "needs all-to-all coupling", ""),
        ("start=split", "needs a second population", ""),
        ("inertia=1&method=adler", "cannot follow inertia", "inertia"),
        ("dynamics=gravity", "'gravity'", ""),
        ("delay=-1", "delay = -1", ""),
        ("delay=1e5", "too long for the page", ""),
        ("N=2000&network=random&delay=60", "too long for the page", "delay"),
    ],
)
def test_what_cannot_be_gives_way_with_a_reason(link, words, dynamics):
    session = at(link)
    assert words in " ".join(session.complaints)
    assert session.settings.dynamics == dynamics


def test_a_run_file_that_the_sliders_cannot_describe_is_refused():
    ks.Run(ks.Simulation(ks.Model(1, populations=np.eye(3)), 30), 1).save(file := io.BytesIO())
    with pytest.raises(ks.InputError, match="at most two equal"):
        open_run(at(""), file.getvalue(), "run.npz")


def test_a_jump_moves_the_drive_and_leaves_the_dots_where_they_are():
    session = at("K=3&lam=0&N=200&forcing_strength=1&forcing_frequency=0.3")
    assert stages(session, 300)[-1] == Stage.ENTRAINED
    before = session.work.picture.clip(1, 1, finished(session).destination).frames[0]
    perform(session, "shift", None, list)
    clip = session.work.picture.clip(300, 1, finished(session).destination)
    assert clip.frames[0, :3] == pytest.approx(before[:3], abs=0.15)
    assert clip.frames[[0, -1], 3].tolist() == [Stage.CATCHING_UP, Stage.ENTRAINED]
    leads = [np.angle(complex(x, y) * np.exp(-1j * math.tau * spin)) for x, y, spin, _ in (before, clip.frames[-1])]
    assert leads[1] - leads[0] == pytest.approx(math.tau / 3, abs=0.1)


@pytest.mark.parametrize(
    ("link", "stage"),
    [
        ("K=3&lam=0&N=200&forcing_strength=0.1&forcing_frequency=1", Stage.BEATING),
        ("K=0.2&N=200&forcing_strength=0.02&forcing_frequency=4", Stage.UNMOVED),
        ("K=4&lam=1.47&N=200&distribution=identical&dynamics=populations&start=split", Stage.CHIMERA),
        ("K=4&lam=3.14&N=200&width=0.2&dynamics=populations&between=0.9", Stage.APART),
        ("K=4&lam=0.5&N=200&dynamics=populations", Stage.STEADY),
    ],
)
def test_the_picture_names_what_happens(link, stage):
    assert set(stages(at(link), 600)[-100:]) == {stage}


def test_a_zip_of_weights_and_lengths_gives_each_edge_its_delay():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("weights.txt", "0 1 2 0\n1 0 1 1\n2 1 0 1\n0 1 1 0\n")
        archive.writestr("tract_lengths.txt", "0 5 7 0\n5 0 9 2\n7 9 0 4\n0 2 4 0\n")
    session = at("delay=0.2")
    upload = {"name": "brain.zip", "content": base64.b64encode(file.getvalue()), "network": True, "confirmed": True}
    assert "with the lengths in" in receive_upload(session, upload)["text"]
    exec(script(session, "random").partition("e = ks.measure")[0], names := {})
    assert names["model"].network.lengths[1, 2] == session.work.live.model.network.lengths[1, 2] == 9


def test_the_jet_lag_lesson_is_true():
    def leads(number):
        job = step_of("jet-lag", number)
        trace = ks.Simulation(job.model, 1000, start="aligned").record(60)
        return trace.t, np.unwrap(np.angle(trace.Z * np.exp(-1j * (0.3 * trace.t + job.model.forcing.phase))))

    def arrival(number):
        t, lead = leads(number)
        return t[np.abs(lead + 0.69) < math.tau / 24][0]

    assert leads(1)[1][-1] < -2 * math.tau
    assert leads(2)[1][200:].mean() == pytest.approx(-0.69, abs=0.03)
    assert arrival(3) == pytest.approx(4, abs=0.6)
    assert arrival(4) > 2 * arrival(3)
    assert leads(5)[1][-1] == pytest.approx(-0.69 - math.tau, abs=0.15)


def test_the_lessons_on_a_delay_and_a_chimera_are_true():
    def measured(lesson, number):
        job = step_of(lesson, number)
        return ks.measure(job.model, job.N, 300, 300, start=job.options.start, method="auto", dt="fast")

    assert [measured("delay", number).mean_r for number in (1, 2, 3)] == pytest.approx([0.93, 0.03, 0.93], abs=0.015)
    second = [measured("chimera", number).populations.mean_r["2"] for number in (1, 2, 3, 4)]
    assert second == pytest.approx([1, 0.73, 1, 1], abs=0.015)


@pytest.mark.slow
def test_the_preset_with_inertia_has_a_wide_loop():
    session = at("")
    session.load_preset(PRESETS["Hysteresis with inertia"])
    sweep = session.work.tab_tasks.sweep
    while sweep.running:
        sweep.work()
    up, down = (np.array([row["mean_r"] for row in rows]) for rows in sweep.rows.values())
    assert (down[::-1] - up > 0.25).sum() >= 3
