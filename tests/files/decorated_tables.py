"""Known frequencies, networks and recordings, written with random margins, counters, titles, notations and clocks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

import kscore as ks

TOTALS = ["Total", "Summe", "合計", "all", "Σ"]
MEANS = ["Mean", "Mittelwert", "moyenne", "平均", "x̄"]
COUNTERS = ["Nr", "id", "lfd. Nr.", "番号"]
CHANGES = [("Europe/Berlin", "2024-03-30"), ("Europe/London", "2023-10-28"), ("America/New_York", "2025-11-01")]


@dataclass
class Case:
    """`answers` are the options that settle whatever a reader may ask about it."""

    read: object
    text: str
    truth: np.ndarray
    answers: dict


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def sometimes(rng):
    return rng.random() < 0.4


class Notation:
    def __init__(self, rng):
        self.separator, self.mark = pick(rng, [(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ",")])
        self.decimals = pick(rng, [0, 1, 2, 4])
        self.groups = self.separator != "," and rng.random() < 0.25
        self.title = [["Plate 7, second run"], []] if rng.random() < 0.2 else []

    def number(self, value, more=0):
        text = f"{value:{',' if self.groups else ''}.{self.decimals + more}f}"
        return text if self.mark == "." else text.translate(str.maketrans(".,", ",."))

    def text(self, rows):
        return "".join(self.separator.join(map(str, cells)) + "\n" for cells in [*self.title, *rows])


def frequencies(rng):
    notation = Notation(rng)
    values = rng.normal(1000, 60, rng.integers(6, 40)).round(notation.decimals)
    rows = [["cell", "omega"], *([f"c{i}", notation.number(value)] for i, value in enumerate(values))]
    margins = [[pick(rng, MEANS), notation.number(values.mean(), 2)]] if sometimes(rng) else []
    margins += [[pick(rng, TOTALS), notation.number(values.sum())]] if sometimes(rng) else []
    if sometimes(rng):
        rows = [[i or pick(rng, COUNTERS), *cells] for i, cells in enumerate(rows)]
        margins = [["", *cells] for cells in margins]
    return Case(ks.read_frequencies, notation.text(rows + margins), values, {"decimal": notation.mark})


def network(rng):
    notation = Notation(rng)
    count = rng.integers(5, 14)
    linked = np.triu(rng.random((count, count)) < 0.4, 1) | np.eye(count, k=1, dtype=bool)
    upper = linked * rng.uniform(1, pick(rng, [9, 1500]), linked.shape).round(notation.decimals)
    names = [pick(rng, ["n{}", "cell {}"]).format(i) for i in range(count)]
    answers = {"decimal": notation.mark}
    if rng.random() < 0.5:
        names = list(range(1, count + 1)) if sometimes(rng) else names
        rows = _edge_rows(rng, notation, upper, names)
        answers["columns"] = f"{len(rows[0]) - 2}:"
    else:
        rows = _matrix_rows(rng, notation, upper, names)
    return Case(_in_order(names), notation.text(rows), upper + upper.T, answers)


def _in_order(names):
    def read(path, **options):
        found = ks.read_network(path, **options)
        matrix = found.adjacency.toarray()
        if set(found.labels) != set(names):
            return matrix
        order = [found.labels.index(name) for name in names]
        return matrix[np.ix_(order, order)]

    return read


def _edge_rows(rng, notation, upper, names):
    header = pick(rng, [["source", "target", "weight"], ["Zelle A", "Zelle B", "weight"]])
    rows = [header, *([names[i], names[j], notation.number(upper[i, j])] for i, j in np.argwhere(upper))]
    label = pick(rng, ["{}", "e{}"])
    if sometimes(rng):
        rows = [[label.format(i) if i else pick(rng, COUNTERS), *cells] for i, cells in enumerate(rows)]
    return rows


def _matrix_rows(rng, notation, upper, names):
    matrix = upper + upper.T
    beside = list(names) if rng.random() < 0.7 else [str(101 + i) for i in range(len(names))]
    above = list(beside)
    if sometimes(rng):
        matrix = np.column_stack([matrix, matrix.sum(axis=1)])
        above.append(pick(rng, TOTALS))
    if sometimes(rng):
        matrix = np.vstack([matrix, matrix.sum(axis=0)])
        beside.append(pick(rng, TOTALS))
    return [["", *above], *([name, *map(notation.number, row)] for name, row in zip(beside, matrix, strict=True))]


def recording(rng):
    notation = Notation(rng)
    hours = np.arange(rng.integers(60, 120)) * pick(rng, [0.25, 0.5, 1.0])
    size = rng.integers(2, 5)
    phases = hours[:, None] * rng.normal(0.8, 0.05, 2 * size) + rng.uniform(0, 7, 2 * size)
    values = (pick(rng, [200, 1000]) + 90 * np.sin(phases) + rng.normal(0, 3, phases.shape)).round(notation.decimals)
    columns = [["Time (h)", *(f"{hour:.2f}".replace(".", notation.mark) for hour in hours)]]
    if sometimes(rng):
        zone, day = pick(rng, CHANGES)
        times = pd.Timestamp(f"{day} 18:00", tz=zone) + pd.to_timedelta(hours, "h")
        columns = [["Time", *times.strftime("%Y-%m-%d %H:%M")]]
    has_means, has_errors = sometimes(rng), sometimes(rng)
    for name, group in zip(("WT", "KO"), np.hsplit(values, 2), strict=True):
        columns += [[f"{name}{i}", *map(notation.number, channel)] for i, channel in enumerate(group.T, 1)]
        margins = {pick(rng, MEANS): group.mean(axis=1)} if has_means else {}
        margins |= {"±": group.std(axis=1, ddof=1) / np.sqrt(size)} if has_errors else {}
        columns += [[f"{word} {name}", *(notation.number(x, 2) for x in xs)] for word, xs in margins.items()]
    rows = [list(cells) for cells in zip(*columns, strict=True)]
    if sometimes(rng):
        rows[1:1] = [[word, *rng.integers(1, 99, len(columns) - 1)] for word in ["x", "y"][: rng.integers(1, 3)]]
    elif sometimes(rng):
        rows = [[i or pick(rng, COUNTERS), *cells] for i, cells in enumerate(rows)]
    truth = np.column_stack([hours, values])
    return Case(_read_recording, notation.text(rows), truth, {"decimal": notation.mark})


def _read_recording(path, **options):
    return ks.read_signals(path, **options).reset_index().to_numpy()
