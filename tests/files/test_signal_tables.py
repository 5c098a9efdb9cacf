"""Times as they are written, what else stands in a table, and bad input."""

import numpy as np
import pandas as pd
import pytest

import kscore as ks
from tests.files.signal_files import HOURS, frame, read, table, waves

DATES = pd.date_range("2024-03-01 20:00", periods=96, freq="30min")
SECONDS = pd.date_range("2024-03-01 10:59:30", periods=96, freq="1s")
BERLIN = pd.date_range("2024-10-26 20:00", periods=96, freq="30min", tz="Europe/Berlin")  # the clocks go back


@pytest.mark.parametrize(
    ("title", "cells", "unit", "times"),
    [
        ("time", DATES.strftime("%H:%M"), "h", 20 + HOURS),
        ("time", DATES.strftime("%I:%M:%S %p"), "h", 20 + HOURS),
        ("time", [f"{int(h)}:{int(60 * h) % 60:02}:00" for h in HOURS], "h", HOURS),
        ("time", DATES - DATES[0], "h", HOURS),
        ("time", SECONDS.strftime("%M:%S"), "s", 3570 + np.arange(96)),
        ("time (mm:ss)", [f"{i // 2}:{30 * (i % 2):02}" for i in range(96)], "s", 30 * np.arange(96)),
        ("time", [f"0:{i / 4:05.2f}" for i in range(96)], "s", np.arange(96) / 4),
        ("", DATES, "h", HOURS),
        ("when", BERLIN, "h", HOURS),
        ("when", BERLIN.strftime("%Y-%m-%d %H:%M %Z"), "h", HOURS),
        ("when", DATES.strftime("%d/%m/%Y %H:%M"), "h", HOURS),
        ("when", DATES.strftime("%m/%d/%y %H:%M"), "h", HOURS),
        ("when", DATES.strftime("%d-%b-%Y %H:%M:%S"), "h", HOURS),
        ("when", pd.date_range("2024-06-20", periods=96).strftime('"%B %d, %Y"'), "d", np.arange(96)),
        ("when", pd.date_range("2024-01-01", periods=96).strftime("%d/%m/%Y"), "d", np.arange(96)),
        ("Date,Time", DATES.strftime("%d.%m.%Y,%H:%M"), "h", HOURS),
        ("date", DATES.strftime("%Y%m%d%H%M"), "h", HOURS),
        ("Day,Hour", [f"{int(h // 24)},{h % 24}" for h in HOURS], "h", HOURS),
        ("timestamp", 1_709_000_000_000 + 1_800_000 * np.arange(96), "h", HOURS),
        ("time", [f"ZT{2 * i}" for i in range(96)], "h", 4 * HOURS),
        ("Zeit [Sek]", HOURS, "s", HOURS),
        ("t_ms", HOURS - 10, "ms", HOURS - 10),
        ("days in vitro (h)", HOURS, "", HOURS),
        ("Frame,Time (s)", [f"{i + 1},{h}" for i, h in enumerate(HOURS)], "s", HOURS),
        ("n,aika", [f"{i + 1},{h}" for i, h in enumerate(HOURS)], "", HOURS),
    ],
)
def test_times(tmp_path, title, cells, unit, times):
    signals, warned = read(tmp_path, table(f"{title},a,b,c", cells))
    assert (signals.attrs["time_unit"], signals.columns.tolist(), warned) == (unit, ["a", "b", "c"], "")
    np.testing.assert_allclose(signals.index, times, atol=1e-9)
    np.testing.assert_array_equal(signals, waves())


@pytest.mark.parametrize(
    ("corner", "unit"),
    [
        ("h", "h"),
        ("cell (min)", "min"),
        ("incubation hours", "h"),
        ("cells of the second slice", ""),
        ("SCN day 3", ""),
    ],
)
def test_the_corner_of_a_table_in_rows_may_give_the_unit(tmp_path, corner, unit):
    assert read(tmp_path, frame().T.rename_axis(corner).to_csv())[0].attrs["time_unit"] == unit


def test_a_date_and_its_time_between_spaces(tmp_path):
    signals, _ = read(tmp_path, table("time a b c", DATES, separator=" "))
    assert (signals.index.tolist(), signals.columns.tolist()) == (HOURS.tolist(), ["a", "b", "c"])


def test_hours_or_minutes_are_not_guessed_in_silence(tmp_path):
    text = table("time,a,b,c", [f"{i // 6}:{10 * (i % 6):02}" for i in range(96)])
    signals, warned = read(tmp_path, text)
    assert (signals.index[6], "read as hours and minutes" in warned) == (1, True)
    signals, warned = read(tmp_path, text, interval="10 s")
    assert (signals.index[6], signals.index.name, warned) == (pytest.approx(60), "time (s)", "")


def test_days_or_months_are_not_guessed(tmp_path):
    text = table("date,a,b,c", [f"{day:02}/03/2024" for day in range(1, 12)])
    with pytest.raises(ks.InputError, match=r"Line 2, column 1.*the day or the month"):
        read(tmp_path, text)
    assert read(tmp_path, text, interval="1 d")[0].index.tolist() == list(range(11))


def test_an_interval_that_contradicts_the_file_is_used_with_a_warning(tmp_path):
    assert read(tmp_path, frame().to_csv(), interval=0.5)[0].index.name == "time (h)"
    signals, warned = read(tmp_path, frame().to_csv(), interval=2)
    assert (signals.index[3], "step of 0.5 h, but the interval of 2" in warned) == (6, True)


def test_an_interval_replaces_times_with_too_few_digits_but_not_times_out_of_order(tmp_path):
    signals, warned = read(tmp_path, table("time,a,b,c", HOURS // 1), interval=0.5)
    assert (signals.index.tolist(), "repeat" in warned) == (HOURS.tolist(), True)
    with pytest.raises(ks.InputError, match="out of order"):
        read(tmp_path, frame()[::-1].to_csv(), interval=0.5)
    np.testing.assert_array_equal(read(tmp_path, frame()[::-1].to_csv(), interval=1, time="none")[0], waves()[::-1])


def test_a_dropped_frame_keeps_its_place(tmp_path):
    frames = np.delete(np.arange(1, 97), 40)
    signals, warned = read(tmp_path, table("Frame,a,b,c", frames, np.delete(waves(), 40, 0)), interval=0.5)
    assert (signals.index.tolist(), "Bridged 1 sample" in warned) == (HOURS.tolist(), True)


def test_unwrapped_phases_are_not_taken_for_times(tmp_path):
    noise = np.random.default_rng(0).normal(0, 0.02, (96, 4)).cumsum(axis=0)
    phases = (HOURS[:, None] * [2.0, 2.1, 2.2, 1.9] + noise).round(4)
    np.testing.assert_array_equal(read(tmp_path, table("", HOURS, phases))[0], phases)
    np.testing.assert_array_equal(read(tmp_path, table("", phases[:, 0], phases[:, 1:]), interval=0.5)[0], phases)
    assert read(tmp_path, table("p0,p1,p2,p3,p4", 2 * HOURS, phases), interval=0.5)[0].shape == (96, 5)


def test_a_slow_phase_that_seldom_wraps_is_not_taken_for_times(tmp_path):
    noise = np.random.default_rng(0).normal(0, 0.02, (96, 4)).cumsum(axis=0)
    phases = ((HOURS[:, None] * [0.4, 1.5, 1.6, 1.7] + noise + 0.5) % (2 * np.pi)).round(4)
    np.testing.assert_array_equal(read(tmp_path, table("", phases[:, 0], phases[:, 1:]), interval=0.5)[0], phases)


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Mean", waves()[::-1, 0]),
        ("Background", waves()[::-1, 0]),
        ("T (°C)", waves()[::-1, 0]),
        ("Mittelwert", waves().mean(axis=1).round(4)),
        ("odometer", 7 * np.arange(96)),
        ("state", ["before"] * 40 + ["after"] * 56),
    ],
)
def test_what_is_no_oscillator_is_left_out_and_named(tmp_path, title, values):
    signals, warned = read(tmp_path, frame().assign(**{title: values}).to_csv())
    pd.testing.assert_frame_equal(signals, frame())
    assert (repr(title) in warned, signals.attrs["repairs"]) == (True, (warned,))


def test_columns_are_chosen_by_title_position_or_pattern(tmp_path):
    text = frame().assign(Mean=waves()[::-1, 0]).to_csv()
    assert read(tmp_path, text, columns=["mean", 2])[0].columns.tolist() == ["Mean", "cell 1"]
    assert read(tmp_path, text, columns="cell*")[0].shape == (96, 3)
    with pytest.raises(ks.InputError, match="'cell 9' names no column"):
        read(tmp_path, text, columns=["cell 1", "cell 9"])


def test_several_quantities_for_each_region_need_a_choice(tmp_path):
    text = table("time,Area1,Mean1,Area2,Mean2", HOURS, waves(count=4))
    with pytest.raises(ks.InputError, match=r"'Area\*', 'Mean\*'.*columns="):
        read(tmp_path, text)
    np.testing.assert_array_equal(read(tmp_path, text, columns="Mean*")[0], waves(count=4)[:, 1::2])


def test_a_long_table_with_two_quantities_needs_a_choice(tmp_path):
    long = frame().reset_index().melt("time (h)", var_name="cell", value_name="green")
    text = long.assign(red=-long["green"]).to_csv(index=False)
    with pytest.raises(ks.InputError, match=r"'green', 'red'.*columns="):
        read(tmp_path, text)
    np.testing.assert_array_equal(read(tmp_path, text, columns="red")[0], -waves())


def test_wells_that_are_read_in_turn_come_to_common_times(tmp_path):
    rows = [f"{h + 0.1 * i:.1f},w{i},{waves([h + 0.1 * i])[0, i]}" for h in HOURS for i in range(3)]
    signals, warned = read(tmp_path, "\n".join(["time,well,counts", *rows]))
    assert "times of its own" in warned
    np.testing.assert_allclose(signals, waves(), atol=2e-3)  # without the shift, they would be 0.16 off


@pytest.mark.parametrize(
    "footer",
    ["Mean,1,2,3\nSD,1,1,1", "\nExported by Rig 2", "," + ",".join(map(str, waves().mean(axis=0).round(4))), "n = 96"],
)
def test_a_footer_is_left_out_with_a_warning(tmp_path, footer):
    signals, warned = read(tmp_path, frame().to_csv() + footer)
    pd.testing.assert_frame_equal(signals, frame())
    assert "as a summary or a note" in warned


def test_a_placeholder_among_the_values_gives_a_warning(tmp_path):
    assert "-9999 in 'cell 2', at 5 h, lies far" in read(tmp_path, changed(12, "5,4,-9999,4"))[1]


def test_a_first_sample_without_its_time_is_left_out_with_a_warning(tmp_path):
    signals, warned = read(tmp_path, frame().T.to_csv(index_label="time (h)").replace(",0.0,", ",,", 1))
    pd.testing.assert_frame_equal(signals, frame().iloc[1:])
    assert "Left out column 2" in warned


def test_empty_rows_at_the_end_are_cut_off_with_a_warning(tmp_path):
    signals, warned = read(tmp_path, frame().to_csv() + "48,,,\n48.5,,,\n")
    assert (signals.shape, "from 0 h to 47.5 h" in warned) == ((96, 3), True)


def test_two_signals_in_whole_numbers_are_no_long_table(tmp_path):
    counts = (5 * waves(count=2)).round().astype(int)
    np.testing.assert_array_equal(read(tmp_path, table("time,left cell,right cell", HOURS, counts))[0], counts)


def test_names_stay_text(tmp_path):
    names = ["007", "1e3", "NA", "=1+1", "<b>x</b>", "a", "a", "", "t", "Clock"]
    signals, _ = read(tmp_path, table(",".join(["time", *names]), HOURS, waves(count=10)))
    assert signals.columns.tolist() == [*names[:6], "a (2)", "channel 8", "t", "Clock"]


def test_a_window_is_cut_before_the_repairs(tmp_path):
    text = frame().drop(HOURS[40:60]).to_csv()
    with pytest.raises(ks.InputError, match=r"Line 42.*from 19.5 h to 30 h.*window"):
        read(tmp_path, text)
    pd.testing.assert_frame_equal(read(tmp_path, text, window=(30, None))[0], frame().loc[30:])
    with pytest.raises(ks.InputError, match="The window from 500 holds 0 of the samples"):
        read(tmp_path, text, window=(500, None))


def changed(line, text):
    lines = frame().to_csv().splitlines()
    lines[line - 1] = text
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (frame(1).to_csv(), r"Line 2, column 2.*only one column of values, 'cell 1'"),
        (frame(1).to_csv(index=False), "only one column"),
        (frame(1).to_csv(index=False, header=False, sep=";", decimal=","), "only one column"),
        (changed(12, "3,1,2,3"), r"Line 12, column 1.*3 h is repeated from line 8"),
        (changed(12, "3.2,1,2,3"), r"Line 12, column 1.*3.2 h is out of order"),
        (frame()[::-1].to_csv(), r"Line 3, column 1.*out of order"),
        (frame()[::-1].to_csv(header=False), r"Line 2, column 1.*out of order"),
        (changed(12, ",1,2,3"), r"Line 12, column 1.*the time is missing"),
        (changed(2, "0,1,high,3"), r"Line 2, column 3 \('cell 2'\): 'high' is not a number"),
        (changed(97, "47.5,1,2,inf"), r"Line 97, column 4"),
        (changed(5, "medium changed"), r"Line 5, column 1.*'medium changed'"),
        (changed(90, "medium changed"), r"Line 90, column 1.*'medium changed'"),
        (changed(12, "5,1,2,5,3"), "Line 12 has 5 cells, where the others have 4"),
        (table("t a b c", HOURS, separator=" ").replace(f"5.0 {waves()[10, 0]}", "5.0"), "Line 12 has 3 cells"),
        (frame().to_csv().replace(".", ","), "do not line up"),
        (table("time,a,b,c", ["10:00", "10:30", "11:30", "11:00", "12:00"]), r"Line 5.*out of order"),
        (table("time,a,b,c", ["2024-02-28", "2024-02-29", "2024-02-30"]), r"Line 4.*2024-02-30 is no valid date"),
        ("t,cell,value\n0,a,1\n0,b,2\n1,a,3\n1,b,4\n1,a,5\n2,b,1\n", r"Line 6.*repeated for 'a', from line 4"),
        ("t,cell,value\n,a,1\n0,b,2\n1,a,3\n1,b,4\n2,a,5\n2,b,1\n", r"Line 2, column 1.*the time is missing"),
        ("t\ta\tb\n" + "".join(f"{i}\t1,{200 + i}\t2,{300 - i}\n" for i in range(9)), "1.200 or 1200"),
        ('{"t": [0, 1, 2, 3], "a": [1, 2, 1, 2], "b": [2, 1, 2], "c": [1, 3, 1, 3]}', "'b' has 3 values"),
        ("time,a,b\n", "holds no numbers"),
        ("", "holds no table"),
    ],
)
def test_bad_input_is_named_with_its_place(tmp_path, text, message):
    with pytest.raises(ks.InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "option", [{"interval": 0}, {"interval": "soon"}, {"layout": "wide"}, {"decimal": ";"}, {"time": 9}, {"dt": 1}]
)
def test_a_bad_option_is_named(tmp_path, option):
    with pytest.raises(ks.InputError, match=next(iter(option))):
        read(tmp_path, frame().to_csv(), **option)


def test_a_number_sign_in_the_titles_starts_no_comment(tmp_path):
    path = tmp_path / "cells.csv"
    path.write_text(frame().iloc[:, :3].set_axis([f"Cell # {i}" for i in (1, 2, 3)], axis=1).to_csv())
    assert list(ks.read_signals(path)) == ["Cell # 1", "Cell # 2", "Cell # 3"]


@pytest.mark.parametrize(("rate", "seconds"), [("25 Hz", 0.04), ("40fps", 0.025), ("2 kHz", 0.0005)])
def test_a_sampling_rate_stands_for_its_interval(tmp_path, rate, seconds):
    signals, _ = read(tmp_path, frame().to_csv(index=False), interval=rate)
    assert (signals.index.name, signals.index[1]) == ("time (s)", pytest.approx(seconds))
