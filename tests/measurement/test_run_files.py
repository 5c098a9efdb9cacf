import io

import numpy as np
import pytest

import kscore as ks
from kscore.support.facade import core_of
from tests.cases import LAG, MEASURED, SKEWED
from tests.server import FIXTURES

MODEL = ks.Model(3, LAG, noise=0.2)
FIXTURE = FIXTURES / "run-format-1.npz"


def rewritten(**changes):
    out = io.BytesIO()
    with np.load(FIXTURE) as stored:
        np.savez(out, **(dict(stored) | changes))
    return io.BytesIO(out.getvalue())


def test_a_format_2_file_opens():
    run = ks.Run.load(FIXTURES / "run-format-2.npz")
    assert (run.estimate().model, run.estimate().duration) == (MODEL, pytest.approx(30))
    run.advance(20_000)
    assert (
        pytest.approx(ks.measure(MODEL, 50, dt=0.05, precision="single").V, rel=0.08) == run.estimate().V
    )  # each is good to 2%


@pytest.mark.parametrize("saved_at", [0, 13.37, 80.04, 100, 171.11])  # each stage, and between samples
@pytest.mark.parametrize(
    ("g", "options"),
    [
        (ks.Gaussian(314, 1), {"N": 100}),
        (SKEWED, {"N": 77, "sampling": "random", "precision": "single"}),
        (MEASURED, {}),
    ],
)
def test_a_reopened_run_goes_on_bit_for_bit(tmp_path, g, options, saved_at):
    unbroken, first = (ks.Run(ks.Simulation(ks.Model(3, LAG, g), **options), transient=100) for _ in range(2))
    unbroken.advance(400)
    first.advance(saved_at)
    first.save(tmp_path / "run.npz")
    reopened = ks.Run.load(tmp_path / "run.npz")
    reopened.advance(400 - saved_at)
    assert np.array_equal(reopened.simulation.phases, unbroken.simulation.phases)
    one, other = reopened.estimate(), unbroken.estimate()
    assert (one.model, one.sampling, one.V, one.V_error, one.Omega) == (
        other.model,
        other.sampling,
        other.V,
        other.V_error,
        other.Omega,
    )
    for key, array in core_of(other).statistics.arrays().items():
        assert np.array_equal(core_of(one).statistics.arrays()[key], array), key


def test_a_format_1_file_still_opens():
    run = ks.Run.load(FIXTURE)
    e = run.estimate()
    assert (e.model, e.N, e.rogues, e.duration) == (ks.Model(4, LAG), 50, 6, pytest.approx(30))
    assert pytest.approx(0.0225363949481, rel=1e-9) == e.V
    run.advance(20_000)
    assert pytest.approx(ks.measure(e.model, 50, dt="fast").V, rel=0.03) == run.estimate().V


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (lambda: io.BytesIO(FIXTURE.read_bytes()[:-100]), "truncated"),
        (lambda: io.BytesIO(b""), "not a kscore run file"),
        (lambda: rewritten(format=5), "format 5.*upgrade"),
        (lambda: rewritten(turns=np.zeros(3)), "turns"),
        (lambda: rewritten(turns=np.array([{}])), "damaged"),
        (lambda: rewritten(**{"statistics.histograms.widths": np.zeros(4)}), "out of range"),
        (lambda: rewritten(**{"statistics.lags.count": np.array([7])}), "counts"),
        (lambda: FIXTURE.with_name("missing.npz"), "Cannot read"),
    ],
)
def test_a_damaged_file_is_refused(damaged, cause):
    with pytest.raises(ks.InputError, match=cause):
        ks.Run.load(damaged())


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "run.npz"
    path.write_bytes(b"old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(ks.InputError, match="No space"):
        ks.Run.load(FIXTURE).save(path)
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("run.npz", b"old")]


@pytest.mark.parametrize("saved", [False, True])
def test_a_run_measures_what_its_simulation_did_in_between(saved):
    unbroken, shared = (ks.Run(ks.Simulation(MODEL, 50), 50) for _ in range(2))
    unbroken.advance(400)
    for _ in range(4):
        shared.advance(40)
        shared.simulation.advance(33.3)
        shared.simulation.record(26.7)
    if saved:
        shared.save(file := io.BytesIO())
        shared = ks.Run.load(file)
    shared.advance(0)
    one, other = shared.estimate(), unbroken.estimate()
    assert (one.duration, one.V, one.phase_diffusion) == (other.duration, other.V, other.phase_diffusion)


@pytest.mark.parametrize(("dt", "later"), [(0.02, 0.02), (None, 0.01), ("fast", 0.01)])
def test_a_file_knows_whether_its_step_was_automatic(dt, later):
    ks.Run(ks.Simulation(ks.Model(12.5), 10, dt=dt)).save(file := io.BytesIO())  # all three give 0.02 here
    sim = ks.Run.load(file).simulation
    sim.retune(K=25)
    assert sim.dt == pytest.approx(later)
    sim.retune(K=1)
    assert sim.dt == pytest.approx(0.1 if dt == "fast" else 0.02)
