"""Random recordings in random layouts. Each is read back as it was made, or with a fault gives that fault's place."""

import datetime
import random

import numpy as np
import pytest

import kscore as ks
from tests.files.in_memory import signal_reader
from tests.files.test_frequencies import workbook

START = datetime.datetime(2024, 2, 27, 21)
NAMES = [
    lambda i: f"cell {i + 1}",
    lambda i: f"{'ABCD'[i % 4]}{i // 4 + 1}",
    lambda i: f"Zelle_ä{i:03}",
    lambda i: str(3 * i + 11),
]


def dated(pattern):
    return lambda hours: (START + datetime.timedelta(hours=hours)).strftime(pattern)


# Titles, a function of the hours for each title, and the first time in hours as it is read.
CLOCKS = [
    (["time (h)"], [lambda hours: round(hours, 3)], 0),
    (["Time_min"], [lambda hours: round(60 * hours)], 0),
    (["Time"], [dated("%H:%M:%S")], 21),
    (["elapsed"], [lambda hours: f"{round(60 * hours) // 60}:{round(60 * hours) % 60:02}:00"], 0),
    (["stamp"], [dated("%Y-%m-%dT%H:%M:%S+01:00")], 0),
    (["Date"], [dated("%m/%d/%Y %I:%M %p")], 0),
    (["Date", "Time"], [dated("%d.%m.%Y"), dated("%H:%M")], 0),
    (["Frame", "Time [h]"], [lambda hours: None, lambda hours: round(hours, 3)], 0),
]


def recording(pick):
    generator = np.random.default_rng(pick.getrandbits(32))
    hours = pick.choice([1, 1 / 2, 1 / 3]) * np.arange(pick.randint(40, 90))
    count = pick.choice([2, 3, 5, 14, 30, 70])
    waves = np.cos(2 * np.pi * hours[:, None] / generator.normal(10, 0.5, count) + generator.uniform(0, 6, count))
    values = pick.choice([1, 300]) * (generator.uniform(-2, 4, count) + waves + generator.normal(0, 0.1, waves.shape))
    values = values.round(2)
    return hours, values, [*map(pick.choice(NAMES), range(count))]


def rows_of(pick, layout, hours, values, names, clock):
    titles, writers, _ = clock
    times = [[frame if (cell := write(h)) is None else cell for write in writers] for frame, h in enumerate(hours, 1)]
    if layout == "long":
        order = pick.sample(range(len(titles) + 2), len(titles) + 2)
        pairs = [(i, j) for i in range(len(hours)) for j in range(len(names))]
        if pick.random() < 0.5:
            pairs.sort(key=lambda pair: pair[1])
        elif titles != ["Time"]:  # a clock without a date needs its order
            pick.shuffle(pairs)
        rows = [[*titles, "cell", "value"], *([*times[i], names[j], values[i][j]] for i, j in pairs)]
        return [[row[place] for place in order] for row in rows]
    extra = pick.choice([[], [], ["Background"], ["Temperature (°C)", "Mean"]])
    rows = [[*titles, *names, *extra]]
    rows += [
        [*when, *row, *(round(pick.uniform(20, 21), 2) for _ in extra)] for when, row in zip(times, values, strict=True)
    ]
    if layout == "rows":
        return [list(row) for row in zip(*rows, strict=True)]
    if pick.random() < 0.2:
        rows = [[number - 1 if number else "", *row] for number, row in enumerate(rows)]
    return rows + pick.choice([[], [], [[], ["End of run"]], [["Mittelwert", *[1.5] * (len(rows[0]) - 1)]]])


def saved(pick, rows):
    rows = pick.choice([[], [["Experiment 12"], []], [["Plate", 3], ["Exposure", 0.5], ["Date", "2024-02-27"]]]) + rows
    separator = pick.choice([",", ";", "\t", " ", "xlsx"] if len(rows) * len(rows[-3]) < 1500 else ",;\t ")
    if separator == "xlsx":
        return workbook(rows)
    mark = pick.choice(".,") if separator in ";\t" else "."

    def written(cell):
        text = str(cell).replace(".", mark) if isinstance(cell, float) else str(cell)
        return f'"{text}"' if separator == " " and (" " in text or not text) else text

    text = pick.choice(["\n", "\r\n"]).join(separator.join(map(written, row)) for row in rows)
    return text.encode(pick.choice(["utf-8", "utf-8-sig", "utf-16"]))


def read(content):
    file = signal_reader(content, "file")
    return file.read().recording


def check_round_trip(seed):
    pick = random.Random(seed)
    hours, values, names = recording(pick)
    layout, clock = pick.choice(["columns", "columns", "rows", "long"]), pick.choice(CLOCKS)
    cells, gap = values.tolist(), (pick.randrange(len(hours)), pick.randrange(len(names)))
    cells[gap[0]][gap[1]] = pick.choice(["", "NaN", "NA", cells[gap[0]][gap[1]]])
    found = read(saved(pick, rows_of(pick, layout, hours.tolist(), cells, names, clock)))
    assert sorted(found.names) == sorted(names)
    table = found.values[:, [found.names.index(name) for name in names]]
    values[gap] = table[gap] if isinstance(cells[gap[0]][gap[1]], str) else values[gap]
    np.testing.assert_array_equal(table, values)
    np.testing.assert_allclose(found.times / {"h": 1, "min": 60}[found.unit], clock[2] + hours, atol=1e-3)


def check_text_is_refused(seed):
    pick = random.Random(seed)
    hours, values, names = recording(pick)
    cells = values.tolist()
    cells[pick.choice([0, -1, pick.randrange(len(hours))])][pick.randrange(len(names))] = "OVER"
    rows = rows_of(pick, pick.choice(["columns", "rows", "long"]), hours.tolist(), cells, names, pick.choice(CLOCKS))
    with pytest.raises(ks.InputError, match=r"^(Line|Row) \d+, column \d+.*'OVER' is not a number"):
        read(saved(pick, rows))


@pytest.mark.parametrize("seed", [*range(60), 1260, 1319, 1408, 1502, 20011, 20126])
def test_a_recording_is_read_back(seed):
    check_round_trip(seed)


@pytest.mark.parametrize("seed", range(30))
def test_text_among_the_numbers_is_never_passed_over(seed):
    check_text_is_refused(seed)
