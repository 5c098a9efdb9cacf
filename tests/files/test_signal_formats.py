"""One recording as each program saves it."""

import datetime
import gzip
import io
import json

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import kscore as ks
from kscore.files.limits import Limits
from tests.files.in_memory import signal_reader
from tests.files.signal_files import HOURS, frame, read, table, waves
from tests.files.test_frequencies import workbook

LONG = frame().reset_index().melt("time (h)", var_name="cell")
NAMES = list(frame().columns)


def two_sheets(file):
    with pd.ExcelWriter(file, engine="openpyxl") as book:
        pd.DataFrame(waves()[:9, :2], columns=["x", "y"]).to_excel(book, sheet_name="places")
        frame().to_excel(book, sheet_name="light")


WITH_NAMES = {
    "csv": frame().to_csv(),
    "semicolons": frame().to_csv(sep=";", decimal=","),
    "rows": frame().T.to_csv(index_label="time (h)"),
    "row index": frame().reset_index().to_csv(),
    "R": frame().reset_index().set_axis(range(1, 97)).to_csv(sep=" ", index_label=False),
    "savetxt": lambda file: np.savetxt(file, frame().reset_index(), header="time (h) cell 1 cell 2 cell 3"),
    "gzip": lambda file: file.write(gzip.compress(frame().to_csv().encode("utf-16"))),
    "percent signs": table("% Rig 2\n% time (h),cell 1,cell 2,cell 3", HOURS),
    "settings above": "[Header]\nRate = 2\nGain = [1, 2]\n[Data]\n" + frame().to_csv(),
    "units row": table("Rig 2\n\nTime,cell 1,cell 2,cell 3\nh,a.u.,a.u.,a.u.", HOURS),
    "groups above": table(",WT,WT,KO\ntime (h),cell 1,cell 2,cell 3", HOURS),
    "time below": table(",cell 1,cell 2,cell 3\ntime (h),,,", HOURS),
    "unit in cells": table("when,cell 1,cell 2,cell 3", [f"{hour} h" for hour in HOURS]),
    "time last": frame().reset_index().iloc[:, [1, 2, 3, 0]].to_csv(index=False),
    "paired times": frame().reset_index().iloc[:, [0, 1, 0, 2, 0, 3]].to_csv(index=False),
    "long": LONG.to_csv(),
    "long, shuffled columns": LONG.iloc[:, ::-1].sort_values("time (h)", kind="stable").to_csv(index=False),
    "long, with more": LONG.assign(x=3.5, group="WT", frame=LONG.index % 96).to_csv(index=False),
    "xlsx": lambda file: frame().to_excel(file, engine="openpyxl"),
    "two sheets": two_sheets,
    "json records": frame().reset_index().to_json(orient="records"),
    "json lines": LONG.to_json(orient="records", lines=True),
    "json table": frame().to_json(orient="table"),
    "json columns": frame().reset_index().to_json(),
    "json lists": json.dumps(frame().reset_index().to_dict("list")),
    "json nested": json.dumps({"rig": 2, "time (h)": HOURS.tolist(), "signals": frame().to_dict("list")}),
    "json series": json.dumps(
        [{"name": n, "time_h": HOURS.tolist(), "y": x} for n, x in frame().to_dict("list").items()]
    ),
    "npz": lambda file: np.savez(file, time_h=HOURS, signals=waves().T, names=NAMES),
    "npy with fields": lambda file: np.save(file, frame().to_records()),
    "mat": lambda file: savemat(file, {"rec": {"time_h": HOURS, "x": waves(), "names": np.array(NAMES, object)}}),
}
WITH_TIMES = {
    "no header": table("", HOURS),
    "rows": frame().T.to_csv(),
    "rows of numbers": lambda file: np.savetxt(file, np.c_[HOURS, waves()].T),
    "numbered columns": pd.DataFrame(waves(), HOURS).to_csv(),
    "numbered rows": pd.DataFrame(waves(), HOURS).T.to_csv(),
    "rows with places": frame().T.assign(x=1.5, y=[7, 8, 9]).iloc[:, [-2, -1, *range(96)]].to_csv(),
    "long, no header": LONG.to_csv(index=False, header=False),
    "long, numbers": LONG.assign(cell=LONG.index // 96).to_csv(index=False, header=False),
    "long, savetxt": lambda file: np.savetxt(file, LONG.assign(cell=LONG.index // 96)),
    "MATLAB's matrix": "x = [\n" + table("", HOURS, separator=" ") + "];",
    "Python's lists": "\n".join(
        f"{name} = {x}" for name, x in zip("tabc", np.c_[HOURS, waves()].T.tolist(), strict=True)
    ),
    "npz without names": lambda file: np.savez(file, HOURS, waves()),
    "json split": frame().to_json(orient="split"),
    "json by name": frame().to_json(),
    "json by time": frame().to_json(orient="index"),
    "npy": lambda file: np.save(file, np.c_[HOURS, waves()]),
    "mat": lambda file: savemat(file, {"t": HOURS, "x": waves(), "fs": 2}),
}
WITHOUT_TIMES = {
    "header": frame().to_csv(index=False),
    "row index": frame().reset_index(drop=True).to_csv(),
    "pandas' numbers": pd.DataFrame(waves()).to_csv(index=False),
    "frames": table("Frame,a,b,c", range(1, 97)),
    "ImageJ": table(" ,Mean1,Mean2,Mean3", range(1, 97)),
    "rows": frame().T.to_csv(header=False),
    "rows under t0, t1": frame().T.set_axis([f"t{i}" for i in range(96)], axis=1).to_csv(),
    "long": LONG[["cell", "value"]].to_csv(index=False),
    "npy": lambda file: np.save(file, waves()),
    "npy in rows": lambda file: np.save(file, waves().T),
    "json": json.dumps(waves().tolist()),
}


@pytest.mark.parametrize("style", WITH_NAMES)
def test_names_times_and_unit_are_kept(tmp_path, style):
    signals, warned = read(tmp_path, WITH_NAMES[style])
    pd.testing.assert_frame_equal(signals, frame(), check_exact=True)
    assert (signals.attrs, warned) == ({"time_unit": "h", "repairs": ()}, "")


@pytest.mark.parametrize("style", WITH_TIMES)
def test_times_without_a_title_are_found(tmp_path, style):
    signals, warned = read(tmp_path, WITH_TIMES[style])
    assert (signals.index.tolist(), signals.index.name, warned) == (HOURS.tolist(), "time", "")
    np.testing.assert_array_equal(signals, waves())


@pytest.mark.parametrize("style", WITHOUT_TIMES)
def test_a_file_without_times_needs_the_interval(tmp_path, style):
    with pytest.raises(ks.InputError, match="interval="):
        read(tmp_path, WITHOUT_TIMES[style])
    signals, warned = read(tmp_path, WITHOUT_TIMES[style], interval="30 min")
    assert (signals.index.tolist(), signals.index.name, warned) == ((60 * HOURS).tolist(), "time (min)", "")
    np.testing.assert_array_equal(signals, waves())


@pytest.mark.parametrize("count", [30, 150])
@pytest.mark.parametrize("turned", [False, True])
def test_bare_numbers_run_the_way_in_which_they_swing(tmp_path, count, turned):
    values = waves(count=count)
    signals, _ = read(tmp_path, lambda file: np.savetxt(file, values.T if turned else values), interval=1)
    np.testing.assert_array_equal(signals, values)


LEVELS = {
    "a few far above the rest": lambda count: 1e4 * (np.arange(count) < 3),
    "stacked for a plot": lambda count: 10.0 * np.arange(count),
    "bright in the middle": lambda count: 40 * np.sin(np.pi * np.arange(count) / count),
}


@pytest.mark.parametrize("levels", LEVELS)
@pytest.mark.parametrize("count", [4, 31])
@pytest.mark.parametrize("style", ["named", "bare", "bare rows", "rows under V1, V2"])
def test_the_channels_levels_do_not_pass_for_a_course_in_time(tmp_path, levels, count, style):
    """From channel to channel they are more predictable than these noisy signals are from sample to sample."""
    noise = np.random.default_rng(0).normal(0, 0.4, (len(HOURS), count))
    values = (waves(count=count) - waves(count=count).mean(axis=0) + noise + LEVELS[levels](count)).round(3)
    cells = pd.DataFrame(values.T).add_prefix("V") if "rows" in style else pd.DataFrame(values).add_prefix("cell ")
    signals, _ = read(tmp_path, cells.to_csv(index=False, header="bare" not in style), interval=1)
    np.testing.assert_array_equal(signals, values)


def test_titles_that_contradict_the_values_make_a_question(tmp_path):
    text = pd.DataFrame(waves(count=30).T).add_prefix("cell ").to_csv(index=False)
    with pytest.raises(ks.InputError, match=r"titles and its values disagree.*layout="):
        read(tmp_path, text, interval=1)


def test_noise_shows_no_direction_so_the_user_is_asked(tmp_path):
    noise = np.random.default_rng(0).normal(size=(40, 50))
    with pytest.raises(ks.InputError, match="layout="):
        read(tmp_path, lambda file: np.save(file, noise), interval=1)
    np.testing.assert_array_equal(
        read(tmp_path, lambda file: np.save(file, noise), interval=1, layout="rows")[0], noise.T
    )


@pytest.mark.parametrize("orient", ["records", "columns", "list"])
def test_json_keeps_hundreds_of_channels(tmp_path, orient):
    wide = frame(260).reset_index()
    text = json.dumps(wide.to_dict("list")) if orient == "list" else wide.to_json(orient=orient)
    pd.testing.assert_frame_equal(read(tmp_path, text)[0], frame(260))


def test_a_long_sheet_is_read_to_its_end(tmp_path):
    times = 0.25 * np.arange(1200)
    content = workbook([["t", "a", "b", "c"], *np.c_[times, waves(times)].tolist()])
    np.testing.assert_array_equal(read(tmp_path, lambda file: file.write(content))[0], waves(times))


@pytest.mark.parametrize(
    "cell",
    [
        lambda hours: datetime.datetime(2024, 5, 1) + datetime.timedelta(hours=hours),
        lambda hours: datetime.timedelta(hours=hours),
        lambda hours: datetime.time(int(hours) % 24, int(60 * hours) % 60),
        lambda hours: 45_413 + hours / 24,
    ],
)
def test_a_spreadsheets_dates_and_durations(tmp_path, cell):
    content = workbook([["Date", *NAMES], *([cell(hour), *row] for hour, row in zip(HOURS, waves(), strict=True))])
    signals, warned = read(tmp_path, lambda file: file.write(content))
    pd.testing.assert_frame_equal(signals, frame())
    assert warned == ""


def test_a_duration_keeps_its_fraction_of_a_second(tmp_path):
    rows = [[datetime.timedelta(seconds=i / 4), *row] for i, row in enumerate(waves())]
    signals, _ = read(tmp_path, lambda file: file.write(workbook([["time", *NAMES], *rows])))
    assert (signals.index.name, signals.index[5]) == ("time (s)", 1.25)


def test_several_arrays_need_a_choice(tmp_path):
    def save(file):
        np.savez(file, t=HOURS, raw=waves(), doubled=2 * waves())

    with pytest.raises(ks.InputError, match=r"'raw', 'doubled'.*sheet="):
        read(tmp_path, save)
    np.testing.assert_array_equal(read(tmp_path, save, sheet="doubled")[0], 2 * waves())


@pytest.mark.parametrize("content", [frame(100).to_csv(), frame(40).to_csv(), frame(100).to_json()])
def test_too_many_values_are_refused(content):
    with pytest.raises(ks.InputError, match="limit of 3,000 values"):
        file = signal_reader(content.encode(), "big", Limits(3000))
        file.read()


def test_an_array_past_the_limit_is_refused_before_it_is_read():
    np.save(file := io.BytesIO(), np.zeros((100, 70)))
    with pytest.raises(ks.InputError, match=r"^big\.npy is past the limit of 3,000 values"):
        signal_reader(file.getvalue(), "big.npy", Limits(3000)).read()


def test_the_account_shows_how_far_reading_got():
    file = signal_reader(table("Rig 2\nFrame,a,b,c", range(96)).encode(), "frames.csv")
    with pytest.raises(ks.InputError) as refusal:
        file.read()
    account = file.account
    assert (refusal.value.option, account.taken["layout"], account.header, account.time_at) == (
        "interval",
        "columns",
        1,
        [0],
    )
    assert account.rows == range(2, 98)


@pytest.mark.parametrize("style", ["csv", "rows", "long", "json lists", "npz"])
def test_the_reader_of_frequencies_points_to_this_one(tmp_path, style):
    read(tmp_path, WITH_NAMES[style])
    with pytest.raises(ks.InputError, match=r"read_signals.*kscore fit"):
        ks.read_frequencies(tmp_path / "recording")


def test_two_channels_past_the_limit_are_refused_before_they_are_split():
    content = "t,a,b\n" + "".join(f"{i},{np.sin(i):.3f},{np.cos(i):.3f}\n" for i in range(2000))
    with pytest.raises(ks.InputError, match="limit of 3,000 values"):
        signal_reader(content.encode(), "big", Limits(3000))


def test_noisy_regions_that_come_in_pairs_are_not_read_sideways(tmp_path):
    generator = np.random.default_rng(0)
    levels = np.repeat(generator.normal(0, 100, 47), 2) + 30 * np.sin(np.arange(94) / 4)
    with pytest.raises(ks.InputError, match="layout="):
        read(tmp_path, lambda file: np.save(file, levels[:, None] + generator.normal(size=(94, 355))), interval=2)
