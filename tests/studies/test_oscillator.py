import numpy as np
import pytest

import kscore as ks
from kscore.studies.oscillator import follow
from kscore.support.facade import core_of
from tests.cases import LAG


@pytest.mark.parametrize("rank", [6000, 19_000])
def test_one_oscillator_follows_the_adler_solution(rank):
    run = ks.Run(ks.Simulation(ks.Model(4, LAG, ks.Gaussian(10)), 20_000, dt="fast", precision="single"), 100)
    run.advance(200)
    track = follow(core_of(run.simulation), run.estimate(), rank)
    assert np.abs(np.exp(1j * track.simulated) - np.exp(1j * track.solved))[:100].max() < 0.15
