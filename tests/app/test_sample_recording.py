import numpy as np
import pytest

from tests.app.sample_recording import PATH, sample_text


def test_the_sample_is_the_seeded_simulation_that_its_first_line_describes():
    kept, made = PATH.read_text().splitlines(), sample_text().splitlines()
    assert kept[:2] == made[:2]
    kept, made = (np.loadtxt(lines[2:], delimiter=",") for lines in (kept, made))
    assert kept == pytest.approx(made, abs=0.011)  # another processor may round the last digit the other way
    assert PATH.stat().st_size < 100_000
