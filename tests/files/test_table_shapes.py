"""Tables made of independent choices. Each gives its values, a warning or an error, and never other values silently."""

import csv
import io
import random
import statistics

import kscore as ks
from tests.files.in_memory import parse_frequencies

TITLES = ["period", "Period (h)", "tau", "period length", "Periode", "FRP", "period_h"]
LABELS = {
    "cell": lambda i: f"c{i + 1}",
    "cell id": lambda i: str(i + 1),
    "well": lambda i: f"{'ABCD'[i % 4]}{i // 4 + 1}",
    "gene": lambda i: ["Per2", "Bmal", "Cry1", "wild type"][i % 4],
}
EXTRAS = {
    "amplitude": lambda pick: round(pick.uniform(0.3, 2), 2),
    "peak phase": lambda pick: round(pick.uniform(0, 24), 1),
    "period_error": lambda pick: round(pick.uniform(0.01, 0.5), 3),
    "cycles": lambda pick: pick.randint(3, 9),
    "note": lambda pick: pick.choice(["", "", "ok", "weak, noisy"]),
}
SUMMARIES = [[], [], [], ["Mean", "SD"], ["Mittelwert", "Stabw"], ["moyenne"], ["", ""], ["平均", "標準偏差"]]


def random_table(seed):
    """Its text, and the periods in it."""
    pick = random.Random(seed)
    separator, digits = pick.choice(",,;\t |"), pick.randint(1, 3)
    mark = pick.choice(".,")
    quoting = pick.choices([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, None], [6, 3, 1])[0]
    periods = [round(pick.gauss(24, 1), digits) for _ in range(pick.randint(5, 40))]
    columns = {pick.choice(TITLES): periods}
    for title in pick.sample(sorted(EXTRAS), pick.choice([0, 1, 1, 2, 3])):
        extra = {title: [EXTRAS[title](pick) for _ in periods]}
        columns = columns | extra if pick.random() < 0.6 else extra | columns
    if label := pick.choice([*LABELS, None]):
        columns = {label: [LABELS[label](i) for i in range(len(periods))]} | columns
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    summaries = pick.choice(SUMMARIES) if label else []
    rows += [[]] * (pick.random() < 0.5)
    for name, statistic in zip(summaries, (statistics.mean, statistics.stdev), strict=False):
        others = list(columns.values())[1:]
        rows.append([name, *("" if isinstance(x[0], str) else round(statistic(x), 2) + 0.0 for x in others)])
    rows = [[str(cell).replace(".", mark) if isinstance(cell, float) else str(cell) for cell in row] for row in rows]
    trailing = pick.choice(["", "", "rows", "all"])
    lines = [_line(row, separator, quoting) + separator * bool(row and trailing) for row in rows]
    header = _line(columns, separator, quoting) + separator * (trailing == "all")
    above = pick.choice([[], [], ["Slice 3, day 2", ""], ["# fitted by a damped cosine"]])
    return "\n".join([*above, header, *lines]), periods


def _line(cells, separator, quoting):
    if quoting is None:  # as a careless script writes it
        return separator.join(cells)
    out = io.StringIO()
    csv.writer(out, delimiter=separator, quoting=quoting).writerow(
        [cell or "NA" for cell in cells] if separator == " " else cells
    )
    return out.getvalue().rstrip("\r\n")


def outcome(seed):
    text, periods = random_table(seed)
    try:
        reading = parse_frequencies(text.encode(), "file", "period")
    except ks.InputError:
        return "refused"
    return "right" if reading.written.tolist() == periods else "warned" if reading.doubts else "silently wrong"


def test_most_tables_give_their_values_and_none_gives_others_silently():
    outcomes = {seed: outcome(seed) for seed in range(600)}
    assert [seed for seed, found in outcomes.items() if found == "silently wrong"] == []
    assert list(outcomes.values()).count("right") >= 0.9 * len(outcomes)
