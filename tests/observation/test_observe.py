"""`ks.observe` beside `measure`, and beside the phases that made its signals and events."""

import math

import numpy as np
import pandas as pd
import pytest

import kscore as ks
from tests.inference.recordings import case
from tests.observation.sources import INTERVAL, NOISY, QUIET, N, by_kscore, by_numpy, events_of, slow_phases
from tests.server import ROOT

MARKUP = "<img src=x onerror=1>"
TAPS = ROOT / "tests/inputs/tap-times.csv"


def said(observation, words):
    return [caution for caution in observation.cautions if words in caution]


@pytest.mark.parametrize("model", [NOISY, QUIET], ids=["noisy", "noiseless"])
@pytest.mark.parametrize("integrate", [by_kscore, pytest.param(by_numpy, marks=pytest.mark.slow)])
def test_phases_give_what_measure_gives(model, integrate):
    seen = ks.observe(integrate(model, 1), INTERVAL, kind="phases").estimate
    known = ks.measure(model, N, transient=200, duration=5000, seed=2)
    tau = np.array([0, 0.4, 1, 2])
    assert abs(seen.V - known.V) < 3 * math.hypot(seen.V_error, known.V_error) < 0.5 * known.V
    assert abs(seen.mean_r - known.mean_r) < 3 * math.hypot(seen.mean_r_error, known.mean_r_error)
    errors = np.hypot(abs(seen.covariance_error(tau)), abs(known.covariance_error(tau)))
    assert (abs(seen.covariance(tau) - known.covariance(tau)) < 3 * errors).all()
    assert seen.Omega == pytest.approx(known.Omega, abs=0.02)


def test_a_trace_estimates_its_own_moments():
    simulation = ks.Simulation(QUIET)
    simulation.advance(200)
    trace = simulation.record(500)
    e = trace.estimate()
    assert (e.mean_r, e.V) == pytest.approx((trace.r.mean(), N * trace.r.var()), rel=1e-3)
    assert e.covariance(0).real == pytest.approx(np.mean(abs(trace.zeta) ** 2), rel=1e-2)
    assert (e.rogues, e.transient) == (trace.rogues, pytest.approx(200, abs=0.1))
    with pytest.raises(ks.InputError, match="this trace has 2"):
        simulation.record(0.2, every=0.1).estimate()


@pytest.fixture(scope="module")
def slow():
    return slow_phases(0)


@pytest.mark.parametrize("kind", ["signals", "band", "events"])
def test_signals_and_events_give_the_synchrony_and_the_frequencies_of_their_phases(slow, kind):
    t, phases = slow
    signals = 5 + np.cos(phases) + 0.3 * np.cos(2 * phases) + np.random.default_rng(0).normal(0, 0.1, phases.shape)
    if kind == "events":
        o = ks.observe(events_of(t, phases), kind=kind)
    else:
        o = ks.observe(signals, t, band=(0.7, 1.4) if kind == "band" else None)
    r = abs(np.exp(1j * phases).mean(axis=1))
    assert o.estimate.mean_r == pytest.approx(r.mean(), abs=0.02)
    assert o.frequencies == pytest.approx((phases[-1] - phases[0]) / t[-1], rel=0.002)
    assert pytest.approx(30 * r.var(), rel=0.15) == o.estimate.V
    assert said(o, "lowers V")


def test_phase_locking_is_the_size_of_the_mean_phase_difference():
    t = np.arange(0, 100, 0.1)
    phases = pd.DataFrame(np.outer(t, [1, 1, 1.1]) + np.array([0, 2, 0]), t, ["a", "b", MARKUP])
    o = ks.observe(phases % math.tau, kind="phases")
    drifting = abs(np.sinc(0.1 * 100 / math.tau))
    assert o.phase_locking.loc["a"].tolist() == pytest.approx([1, 1, drifting], abs=1e-3)
    assert list(o.phases) == list(o.phase_locking) == ["a", "b", MARKUP]
    assert np.allclose(np.diff(o.phases, axis=0), np.diff(phases, axis=0))


def test_three_cycles_are_described_without_error_bars():
    t, table, _, truth = case("cells", N=20, rows=73, K=0, noise=0, width=0.005)
    o = ks.observe(table, t)
    assert (o.estimate, o.trace.N) == (None, 20)
    assert said(o, "too short for error bars")
    assert said(o, "only good to a few percent")
    assert np.median(o.frequencies) == pytest.approx(np.median(truth["frequencies"]), rel=0.03)


def test_a_rising_r_is_named_and_a_level_one_is_not():
    rising, level = (ks.observe(table, t) for t, table, *_ in (case("cells"), case("steady")))
    assert (len(said(rising, "r is still rising")), said(level, "r is still")) == (1, [])


def test_a_channel_without_a_rhythm_is_left_out_by_name_and_the_name_stays_text():
    t, table, *_ = case("cells", N=10)
    frame = pd.DataFrame(table, t).rename(columns={3: MARKUP})
    frame[MARKUP] = np.random.default_rng(0).normal(size=t.size)
    o = ks.observe(frame)
    assert MARKUP in said(o, "Left out 1 channel with no rhythm")[0]
    assert (o.trace.N, "<img" in o._repr_html_()) == (9, False)


@pytest.mark.parametrize("change", [np.asarray, lambda noise: noise.cumsum(axis=0)], ids=["white", "walk"])
def test_noise_has_no_rhythm(change):
    with pytest.raises(ks.InputError, match=r"no (common )?rhythm.*name a band"):
        ks.observe(change(np.random.default_rng(0).normal(size=(300, 20))), 1)


def test_a_band_takes_one_rhythm_out_of_two():
    t = np.arange(0, 600, 0.5)
    signals = 3 * np.cos(np.outer(t, [2.0, 2.1, 2.2])) + np.cos(0.3 * t[:, None] + [0, 0.2, 0.4])
    o = ks.observe(signals, t, band=(15, 30))
    assert o.frequencies == pytest.approx([0.3] * 3, rel=0.005)
    assert o.trace.r.mean() == pytest.approx((1 + 2 * math.cos(0.2)) / 3, abs=0.005)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"band": (0.04, 0.07)}, "periods, and not as frequencies"),
        ({"band": (20, 200)}, "a third of the recording"),
        ({"band": (20, 20)}, "too narrow"),
        ({"band": 20}, "the shortest and the longest"),
        ({"band": (-1, 20)}, "A period of the band"),
        ({"band": (10, 20), "kind": "phases"}, "A band filters signals"),
        ({"kind": "events"}, "leave t out"),
        ({"kind": "taps"}, "signals, phases, events"),
        ({"window": (0, 8)}, "3 cycles"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    t, table, *_ = case("cells", N=5)
    with pytest.raises(ks.InputError, match=cause):
        ks.observe(table, t, **options)


def test_events_may_differ_in_number_and_come_in_any_container():
    times = {"a": np.arange(0, 20, 0.5), "b": np.arange(0.1, 20, 0.55), "mute": [3.0]}
    frame = pd.DataFrame({name: pd.Series(own) for name, own in times.items()})
    for given in times, frame, frame.to_numpy(), list(times.values()):
        o = ks.observe(given, kind="events")
        assert math.tau / o.frequencies == pytest.approx([0.5, 0.55])
        assert said(o, "Left out 1 unit with fewer than 4 events")


def test_events_out_of_order_are_refused_at_their_place():
    with pytest.raises(ks.InputError, match=r"'b'\[2\]: the event at 1 is out of order"):
        ks.observe({"a": [0, 1, 2, 3, 4], "b": [0, 2, 1, 3, 4]}, kind="events")


def test_a_skipped_event_is_named():
    o = ks.observe({"a": np.arange(30.0), "b": np.delete(np.arange(30.0), 12)}, kind="events")
    assert "'b'" in said(o, "skip an event")[0]


def test_tap_times_never_pass_for_phases():
    for options in {}, {"kind": "phases"}:
        with pytest.raises(ks.InputError, match='kind="events"'):
            ks.read_signals(TAPS, **options)
    with pytest.warns(UserWarning, match="read them as events"):
        insisted = ks.read_signals(TAPS, interval=1)
    for table in insisted, pd.read_csv(TAPS):
        assert said(ks.observe(table, kind="phases"), "times of events")
    taps = ks.read_signals(TAPS, kind="events")
    assert np.median(math.tau / ks.observe(taps).frequencies) == pytest.approx(0.6, rel=0.03)
    for options in {}, {"kind": "events"}, {"kind": "phases"}:
        with pytest.raises(ks.InputError, match=r"events.*ks\.observe"):
            ks.fit(taps, **options)


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n0,0.1\n1,1.2\n2,2.3\n3,3.4\n4.5,\n",
        "a;0;1;2;3;4,5\nb;0,1;1,2;2,3;3,4\n",
        "unit,time\na,0\nb,0.1\na,1\nb,1.2\na,2\nb,2.3\na,3\nb,3.4\na,4.5\n",
    ],
    ids=["columns", "rows", "long"],
)
def test_events_are_read_in_each_layout(text, tmp_path):
    (tmp_path / "taps.csv").write_text(text)
    frame = ks.read_signals(tmp_path / "taps.csv", kind="events")
    assert frame.fillna(-1).to_dict("list") == {"a": [0, 1, 2, 3, 4.5], "b": [0.1, 1.2, 2.3, 3.4, -1]}


def test_an_observed_estimate_has_no_model_to_assess():
    with pytest.raises(ks.InputError, match="observ"):
        ks.assess(ks.observe(by_kscore(NOISY, 0, 1000), INTERVAL, kind="phases").estimate)
