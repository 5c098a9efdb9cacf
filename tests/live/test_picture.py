import numpy as np
import pytest

import kscore as ks
from kscore.live.picture import Picture
from kscore.live.stages import Destination, Stage
from kscore.measurement.job import Job
from kscore.simulation.options import Options
from kscore.support.facade import core_of
from tests.cases import LAG
from tests.simulation.carried import carried


def test_the_picture_plays_the_measurements_trajectory():
    model = ks.Model(3, LAG)
    e, twin = ks.measure(model, 200, 100, 300), ks.Simulation(model, 200)
    averages = core_of(e)
    destination = Destination(e.mean_r, 0.019, averages.locked, complex(*averages.means[0][1:3]))
    clip = Picture(Job(model, 200).integrator()).clip(10, 30, destination)
    twin.advance(30)
    assert clip.end == pytest.approx(30)
    assert np.exp(2j * np.pi * clip.phases[-1] / 2**16) == pytest.approx(np.exp(1j * twin.phases), abs=2e-4)
    assert clip.samples[-1, 0] == pytest.approx(abs(np.exp(1j * twin.phases).mean()), abs=1e-6)
    assert np.nanmean(clip.samples[150:, 1:] ** 2) * 2 == pytest.approx(0.145, rel=0.6)  # R(0), from a short clip


def test_colours_follow_the_cluster_from_the_first_frame():
    destination = Destination(0.768, 0.008, np.arange(1000) < 725)
    moved = Picture(core_of(carried(ks.Model(6, LAG), ks.Model(3, LAG)))).clip(300, 1, destination)
    assert moved.locked.sum(axis=1).min() > 300  # of 500 dots
    assert (moved.frames[0, 3], moved.frames[-1, 3]) == (Stage.ADJUSTING, Stage.STEADY)
    fresh = Picture(core_of(ks.Simulation(ks.Model(3, LAG)))).clip(400, 1, destination)
    assert list(dict.fromkeys(fresh.frames[:, 3])) == [Stage.NOT_YET, Stage.FORMING, Stage.STEADY]
    assert not fresh.locked[np.hypot(*fresh.frames[:, :2].T) < 0.04].any()


@pytest.mark.parametrize(("K", "N"), [(0.5, 1000), (4, 1000), (8, 1000), (3, 20_000)])
def test_halfway_between_two_long_steps_is_where_the_dots_really_are(K, N):
    """The browser moves each dot evenly, the shorter way round, from one frame to the next."""
    integrator = Job(ks.Model(K, LAG), N, Options(method="adler")).integrator()
    integrator.skip(200)
    before, exact = integrator.phases(), ks.Simulation(integrator.model, phases=integrator.phases(), dt=0.005)
    integrator.skip(1)
    exact.advance(integrator.dt / 2)
    halfway = before + np.angle(np.exp(1j * (integrator.phases() - before))) / 2
    # A dot on the wrong way round would be off by π. A tenth of a radian is about two dots' widths.
    assert np.abs(np.angle(np.exp(1j * (halfway - exact.phases)))).max() < 0.11
