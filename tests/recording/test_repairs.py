"""Gaps, uneven times and dead channels, against the functions that the values were sampled from."""

import numpy as np
import pandas as pd
import pytest

import kscore as ks
from kscore.recording import MOST_VALUES, apparent_kind, as_recording

TIMES = np.arange(240.0)


def phases(times=TIMES, rate=2 * np.pi / 24):
    return np.asarray(times)[:, None] * rate * np.array([1.0, 1.03, 0.98, 1.01]) + [0, 1, 2, 4]


def signals(times=TIMES):
    return 3 + np.cos(phases(times))


def angle_between(first, second, turn=2 * np.pi):
    return np.abs((first - second + turn / 2) % turn - turn / 2)


def test_a_whole_recording_stays_as_it_is():
    recording = as_recording(signals(), 0.1 * TIMES)
    np.testing.assert_array_equal(recording.values, signals())
    np.testing.assert_array_equal(recording.times, 0.1 * TIMES)
    assert (recording.repairs, recording.interval) == ((), pytest.approx(0.1))


def test_short_gaps_are_bridged_and_nothing_else_changes():
    values = signals()
    values[50:53, 1] = values[0, 2] = np.nan
    recording = as_recording(np.delete(values, 100, 0), np.delete(TIMES, 100))
    repaired = np.isnan(values) | (TIMES == 100)[:, None]
    np.testing.assert_array_equal(recording.values[~repaired], signals()[~repaired])
    np.testing.assert_allclose(recording.values[1:], signals()[1:], atol=0.04)  # a line would be 0.12 off
    assert recording.repairs == (
        "Bridged 4 missing values in 'channel 2', 'channel 3', the first at 0.",
        "Bridged 1 sample that all channels lack, after 99 (t[99]).",
    )


@pytest.mark.parametrize(("turn", "lowest"), [(2 * np.pi, 0), (2 * np.pi, -np.pi), (360, 0)])
@pytest.mark.parametrize("rate", [0.26, 1.5, -1.5])
def test_wrapped_phases_are_bridged_round_the_circle(turn, lowest, rate):
    truth = (phases(rate=rate) * turn / (2 * np.pi) - lowest) % turn + lowest
    values = truth.copy()
    for start in range(0, 240, 19):
        values[start : start + 3, 0] = np.nan
    bridged = as_recording(values, 1).values
    assert angle_between(bridged, truth, turn).max() < 1e-9
    assert lowest <= bridged.min() < bridged.max() <= lowest + turn


@pytest.mark.parametrize(("step", "decimals"), [(1 / 3, 2), (1 / 6, 1), (1 / 8, 1), (1 / 30, 3), (2.5, 0)])
def test_rounded_times_need_no_repair(step, decimals):
    recording = as_recording(signals(), (step * TIMES).round(decimals))
    np.testing.assert_array_equal(recording.values, signals())
    assert (recording.repairs, recording.interval) == ((), pytest.approx(step, rel=1e-3))


def test_rounded_times_with_a_missing_sample():
    recording = as_recording(np.delete(signals(), 7, 0), np.delete(TIMES / 3, 7).round(2))
    np.testing.assert_array_equal(recording.values[8:], signals()[8:])


@pytest.mark.parametrize("jitter", [0.05, 0.3])
def test_uneven_times_are_made_even(jitter):
    times = TIMES + np.random.default_rng(0).uniform(-jitter, jitter, TIMES.size)
    recording = as_recording(signals(times), times)
    assert np.ptp(np.diff(recording.times)) < 1e-9
    assert (recording.interval, "uneven" in recording.repairs[-1]) == (pytest.approx(1, abs=0.02), True)
    np.testing.assert_allclose(recording.values, signals(recording.times), atol=0.02)
    wrapped = as_recording(phases(times) % (2 * np.pi), times, "phases")
    assert angle_between(wrapped.values, phases(wrapped.times)).max() < 1e-9


@pytest.mark.parametrize(
    ("rows", "value", "reason"),
    [
        (slice(None), np.nan, "with no values"),
        (slice(1, None), np.nan, "with only one value"),
        (slice(None), 5.0, "with a constant value"),
        (slice(100, 112), np.nan, "with a gap of more than 6 samples: 'channel 2', from 100 to 111"),
        (slice(None, None, 3), np.nan, "more than 20% of the values missing"),
        (slice(150, None), 0.0, "went dead: 'channel 2', from 150 to 239"),
    ],
)
def test_a_useless_channel_is_left_out(rows, value, reason):
    values = signals()
    values[rows, 1] = value
    recording = as_recording(values, TIMES)
    assert recording.names == ("channel 1", "channel 3", "channel 4")
    assert reason in recording.repairs[0]


@pytest.mark.parametrize("wave", [0.5 + 0.5 * np.cos(phases(rate=1.1)), 1.0 * (np.cos(phases()) > 0)])
def test_signals_from_0_to_1_are_not_taken_for_cycles(wave):
    wave = wave.copy()
    after = 20 + np.diff(wave[20:, 0], 1).argmax()
    wave[after, 0] = np.nan
    assert wave[after - 1, 0] < as_recording(wave, 1).values[after, 0] < wave[after + 1, 0]


def test_pulses_that_rest_between_beats_are_not_dead():
    assert as_recording(np.maximum(np.cos(phases()) - 0.8, 0), 1).repairs == ()


def test_only_what_lies_in_the_window_counts():
    values = signals()
    values[150:, 1] = 0
    assert len(as_recording(values, TIMES, window=(None, 140)).names) == 4
    late = as_recording(signals(), 0.1).within((0.3, 2))
    assert (late.times.size, late.values[0, 0]) == (18, signals()[3, 0])


@pytest.mark.parametrize(
    ("index", "unit", "interval"),
    [
        (pd.Index(TIMES, name="Time (min)"), "min", 1),
        (pd.date_range("2024-03-30", periods=240, freq="30min", tz="Europe/Berlin"), "h", 0.5),
        (pd.timedelta_range(0, periods=240, freq="20ms"), "s", 0.02),
        (pd.period_range("2024-01-01", periods=240, freq="D"), "d", 1),
    ],
)
def test_a_dataframes_index_is_its_time(index, unit, interval):
    recording = as_recording(pd.DataFrame(signals(), index, [7, "b", "c", "d"]))
    assert (recording.unit, recording.interval, recording.names[0]) == (unit, pytest.approx(interval), "7")


def test_a_column_of_times_is_no_oscillator():
    recording = as_recording(pd.DataFrame(signals(), pd.Index(TIMES / 2, name="time_h")).reset_index())
    assert (recording.unit, recording.interval, len(recording.names)) == ("h", 0.5, 4)
    assert "counted in samples" in as_recording(pd.DataFrame(signals())).repairs[0]


def test_a_frame_brings_its_repairs_along():
    values = signals()
    values[9, 0] = np.nan
    first = as_recording(pd.DataFrame(values, pd.Index(TIMES, name="hours")))
    second = as_recording(first.to_frame())
    assert (second.unit, second.repairs, len(first.repairs)) == ("h", first.repairs, 1)


def test_oscillators_in_rows_and_masked_values():
    masked = np.ma.masked_array(signals(), signals() == signals()[5, 1])
    recording = as_recording(masked.T, TIMES)
    assert (recording.values.shape, "Bridged" in recording.repairs[0]) == ((240, 4), True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((signals(),), "give them as t"),
        ((signals()[:, 0], 1), "only one channel"),
        ((signals(), TIMES[1:]), r"shape \(239,\)"),
        ((signals(), -1), "t = -1"),
        ((signals(), np.minimum(TIMES, 200)), r"t\[201\]: the time 200 is repeated from t\[200\]"),
        ((signals(), TIMES[::-1]), r"t\[1\].*out of order"),
        ((signals(), TIMES + 1e9 * (TIMES > 99)), r"t\[100\]: nothing was recorded from 99"),
        ((signals(), TIMES + 10 * (TIMES > 99)), "too long to bridge"),
        ((signals(), np.maximum(TIMES, 3 * TIMES - 300)), "too uneven"),
        ((signals(), list(map(str, TIMES))), r"t\[0\] = '0.0' is no time"),
        ((np.where(TIMES[:, None] == 4, np.inf, signals()), 1), "Row 4 of 'channel 1'"),
        ((pd.DataFrame({"a": [1, 2, 3], "b": [1, "x", 2]}), 1), "Row 1 of 'b': 'x'"),
        ((1e200 * signals(), 1), r"t\[0\]: the value of 'channel 1' is out of range"),
        ((1j * signals(), 1), "real numbers"),
        ((np.ones((50, 3)), 1), "constant value.*leaves 0 of the 3"),
        ((signals(), 1, "angles"), "kind = 'angles'"),
        ((signals(), 1, "signals", (300, 400)), "runs from 0 to 239"),
        ((signals(), 1, "signals", (9, 3)), "is empty"),
        ((signals(), 1, "signals", 5), "window = 5"),
        ((np.broadcast_to(0.0, (MOST_VALUES, 2)), 1), "past the limit"),
        (("cells.csv",), "read_signals"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ks.InputError, match=message):
        as_recording(*arguments)


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (signals(), "signals"),
        (np.pi * np.cos(phases()), "signals"),
        (180 + 180 * np.cos(phases(rate=1.2)), "signals"),
        (signals() + 0.05 * TIMES[:, None], "signals"),
        (phases(), "phases"),
        (-phases(), "phases"),
        (9000 * np.exp(-TIMES[:, None] / 200) + 50 * np.cos(phases()), "signals"),
        (phases() % (2 * np.pi), "phases"),
        (np.angle(np.exp(-1j * phases())), "phases"),
        (np.degrees(phases()), "degrees"),
        (np.degrees(phases()) % 360, "degrees"),
    ],
)
def test_what_values_look_like(values, kind):
    assert apparent_kind(values) == kind


@pytest.mark.parametrize("kind", ["int64", "uint16", "Int64"])
def test_a_frame_of_whole_numbers(kind):
    counts = (100 * signals()).astype(int)
    assert as_recording(pd.DataFrame(counts, TIMES).astype(kind)).values.tolist() == counts.tolist()


def test_an_interval_keeps_its_nanoseconds():
    recording = as_recording(signals(), pd.Timedelta(33_333, "ns"))
    assert (recording.interval, recording.unit) == (pytest.approx(3.3333e-5, rel=1e-9), "s")
