"""What ks.fit finds in recordings whose truth is known. Estimates may miss by three of their standard errors."""

import dataclasses
import json
import threading

import numpy as np
import pandas as pd
import pytest

import kscore as ks
from kscore.inference import Fitting, entry, imitation
from kscore.inference.moment_matching import SCATTER_RUNS
from kscore.inference.result import as_json
from kscore.recording import as_recording
from kscore.support import display
from kscore.support.wording import with_error
from tests.inference.recordings import case

PARAMETERS = ("K", "lam", "noise")


def numbers(f, end=""):
    return np.array([getattr(f, name + end) for name in PARAMETERS])


def misses(f, truth):
    return (numbers(f) - [truth[name] for name in PARAMETERS]) / numbers(f, "_error")


def test_signals_give_the_true_model(cells, cells_fit):
    f, truth = cells_fit, cells[2]
    assert (f.verdict, f.cautions, f.repairs) == ("fits", (), ())
    assert abs(misses(f, truth)).max() < 3
    assert f.K_error < 0.12 * f.K
    assert np.std((f.frequencies - truth["frequencies"]) / f.frequency_errors) == pytest.approx(1, abs=0.3)
    assert (f.model.K, f.model.lam, f.model.noise) == tuple(numbers(f))
    g = f.model.distribution
    assert np.corrcoef(g.frequencies, f.frequencies)[0, 1] == pytest.approx(1)
    assert 0.8 * f.frequencies.std() < g.frequencies.std() < f.frequencies.std()


def test_measurement_errors_are_not_taken_for_coupling():
    """A plain regression would see a restoring force in them."""
    t, table, kind, truth = case("jitter", N=25, error=0.3)
    f = ks.fit(table, t, kind=kind)
    assert abs(misses(f, truth)).max() < 3
    assert f.K_error < 0.15


def test_the_model_reproduces_the_recording_in_our_own_simulation():
    model = ks.Model(2.5, 0.6, ks.Gaussian(1, 0.5), noise=0.2)
    simulation = ks.Simulation(model, N=30, seed=2)
    simulation.advance(20)
    trace = simulation.record(150, 0.2, phases=True)
    f = ks.fit(trace.phases, trace.t, kind="phases")
    recorded = f.checks["recorded"]
    assert [recorded["mean r"], recorded["V"]] == pytest.approx([trace.r.mean(), 30 * trace.r.var()])
    e = ks.measure(f.model, duration=2000)
    assert f.checks.loc["mean r", "simulated"] == pytest.approx(e.mean_r, abs=0.01)
    assert f.checks.loc["V", "low"] < e.V < f.checks.loc["V", "high"]
    assert np.exp(1j * f.phases.to_numpy()) == pytest.approx(np.exp(1j * trace.phases))


def test_units_order_and_scales_do_not_matter(cells, cells_fit):
    t, table, _ = cells
    rng = np.random.default_rng(0)
    order = rng.permutation(60)
    other = ks.fit(table[:, order] * rng.lognormal(0, 3, 60) + 100, 60 * t + 1e5)
    assert (numbers(other) * [60, 1, 60] - numbers(cells_fit)) / numbers(cells_fit, "_error") == pytest.approx(
        np.zeros(3), abs=0.01
    )
    assert 60 * other.frequencies == pytest.approx(cells_fit.frequencies[order], rel=1e-4)


def test_phases_may_be_wrapped_either_way_or_not_at_all():
    t, table, kind, _ = case("coarse", N=15)
    first, *others = (ks.fit(one, t, kind=kind) for one in (table, table - np.pi, _unwrapped(table, 1.2)))
    for other in others:
        assert abs((numbers(other) - numbers(first)) / numbers(first, "_error")).max() < 0.3


def _unwrapped(table, rate):
    turning = rate * np.arange(len(table))[:, None]
    return np.unwrap(table - turning, axis=0) + turning


def test_the_seed_alone_fixes_the_result(cells, cells_fit):
    recording = as_recording(cells[1], cells[0])
    assert recording.values.size >= entry.FEWEST_VALUES_FOR_THREADS, "so that cells_fit came from several threads"
    alone = Fitting(recording)
    shares = list(alone.steps())
    assert as_json(alone.result) == as_json(cells_fit)
    assert (shares == sorted(shares), shares[0] < 0.01, shares[-1]) == (True, True, 1)
    other = ks.fit(cells[1], cells[0], seed=1)
    assert 0 < abs((numbers(other) - numbers(cells_fit)) / numbers(cells_fit, "_error")).max() < 0.7


def test_a_window_fits_one_part():
    simulation = ks.Simulation(ks.Model(1, 0.4, noise=0.2), N=30, seed=0)
    before = simulation.record(100, 0.2, phases=True)
    simulation.retune(K=3)
    after = simulation.record(100, 0.2, phases=True)
    table = pd.DataFrame(np.vstack([before.phases, after.phases]), np.concatenate([before.t, after.t]))
    for window, K in ((None, 100), 1), ((100, None), 3):
        f = ks.fit(table, kind="phases", window=window)
        assert pytest.approx(K, abs=3 * f.K_error) == f.K
        assert len(f.phases) == pytest.approx(500, abs=1)
    assert ks.fit(table, kind="phases").verdict == "misfit"


def test_repulsion_is_a_lag_near_a_half_turn():
    t, table, kind, _ = case("jitter", K=-2, lam=0, N=6, error=0)
    f = ks.fit(table, t, kind=kind)
    assert (f.K, abs(f.lam)) == (pytest.approx(2, abs=3 * f.K_error), pytest.approx(np.pi, abs=3 * f.lam_error))


def test_names_units_and_repairs_come_along(cells, cells_fit):
    t, table, _ = cells
    frame = pd.DataFrame(table, pd.Index(t, name="time (h)"), [f"<b>{i}" for i in range(60)])
    frame.iloc[100, 3] = np.nan
    frame["background"] = np.random.default_rng(0).normal(size=t.size)
    f = ks.fit(frame)
    assert (f.names, f.time_unit) == (tuple(frame.columns[:60]), "h")
    assert (f.phases.index.name, tuple(f.phases.columns)) == ("time (h)", f.names)
    assert ["<b>3" in f.repairs[0], "no rhythm near the common period: 'background'" in f.repairs[1]] == [True, True]
    assert pytest.approx(cells_fit.K, abs=0.5 * f.K_error) == f.K
    assert f"{with_error(f.K, f.K_error)} per h" in str(f)
    assert all(repair.split()[0] in str(f) for repair in f.repairs)
    assert "<b>" not in f._repr_html_()


@pytest.mark.parametrize(
    "shape",
    [
        lambda theta: np.exp(6 * np.cos(theta)),
        lambda theta: np.cos(theta) + 1.3 * np.cos(2 * theta + 1),
        lambda theta: np.cos(theta) + 1.8 * np.sin(np.linspace(0, 6 * np.pi, len(theta)))[:, None],
    ],
    ids=["pulses", "stronger second harmonic", "wandering baseline"],
)
def test_the_fundamental_is_found_in_any_wave(shape):
    t, table, _, truth = case("spiky", kind="phases", rows=1500, N=10, K=0.3, error=0)
    f = ks.fit(shape(table), t)
    assert f.frequencies == pytest.approx(truth["frequencies"], abs=0.15)
    assert pytest.approx(0.3, abs=3 * f.K_error) == f.K


def test_a_bar_shows_progress_only_if_asked_or_after_a_while(capsys, monkeypatch):
    t, table, kind, _ = case("coarse", N=5)
    for progress, seconds, shown in (None, 1e6, False), (None, 0, True), (True, 1e6, True), (False, 0, False):
        monkeypatch.setattr(display, "QUIET_SECONDS", seconds)
        monkeypatch.setattr(display, "is_watched", lambda: True)
        ks.fit(table, t, kind=kind, progress=progress)
        assert ("100%" in capsys.readouterr().err) == shown


def test_an_interruption_ends_the_work(cells, monkeypatch):
    runs = []

    def interrupted(self, number):
        runs.append(number)
        raise KeyboardInterrupt

    monkeypatch.setattr(imitation.Imitation, "run", interrupted)
    with pytest.raises(KeyboardInterrupt):
        ks.fit(cells[1], cells[0])
    assert 0 < len(runs) <= SCATTER_RUNS
    assert [thread for thread in threading.enumerate() if thread.name.startswith("kscore-fit_")] == []


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.048812, 0.00174, "0.0488 ± 0.0017"),
        (1234.5, 260, "1230 ± 260"),
        (-0.0004, 0.035, "0.000 ± 0.035"),
        (4.4e-11, 1.2e-11, "4.4e-11 ± 1.2e-11"),
        (1, np.inf, "not determined"),
    ],
)
def test_a_value_is_written_to_its_errors_second_digit(value, error, text):
    assert with_error(value, error) == text


def test_an_infinite_error_is_null_in_json(cells_fit):
    written = json.dumps(as_json(dataclasses.replace(cells_fit, lam_error=np.inf)), allow_nan=False)
    assert (json.loads(written)["lam_error"], json.loads(written)["K"]) == (None, cells_fit.K)


@pytest.mark.parametrize("hours", [15, 40])
def test_a_baseline_that_decays_from_the_start_changes_little(cells, cells_fit, hours):
    t, table, _ = cells
    f = ks.fit(table + 15 * np.exp(-t / hours)[:, None], t)
    assert f.verdict == "fits"
    assert abs((numbers(f) - numbers(cells_fit)) / numbers(f, "_error")).max() < 0.3
