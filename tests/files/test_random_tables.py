"""Random columns in random styles. Each gives its values or an error that names a cause, and never other values."""

import json
import random
import re

import pytest

import kscore as ks
from tests.files.in_memory import parse_frequencies
from tests.files.test_frequencies import workbook

CAUSES = "Choose|Line \\d|Row \\d|Item \\d|only one value"
DECOYS = {
    "amplitude": lambda pick, i: f"{pick.uniform(0, 2):.2f}",
    "photoperiod": lambda pick, i: pick.choice(["8", "16"]),
    "period_error": lambda pick, i: f"{pick.uniform(0, 0.5):.3f}",
    "phase (h)": lambda pick, i: f"{pick.uniform(0, 24):.1f}",
    "gene": lambda pick, i: pick.choice(["Per2", "Max", "Cry1", "Sd", "wild type"]),
    "well": lambda pick, i: "abcdefghijklmnopqrstuvwxyz"[i % 26],
    "id": lambda pick, i: str(i + 1),
}


def table(pick, cells):
    separator = pick.choice([",", ";", "\t", " ", "xlsx"])
    name = pick.choice(["period", "Period (h)", "tau", "period_h", "T", None])
    unit = pick.choice(["", "", " h", "h"]) if separator != " " else ""
    if separator == " ":
        cells = [cell or "NA" for cell in cells]
    columns = [(name, [cell + unit if cell[:1].isdigit() else cell for cell in cells])]
    for title in pick.sample(sorted(DECOYS), pick.randint(0, 3)):
        columns.insert(pick.randint(0, len(columns)), (title, [DECOYS[title](pick, i) for i in range(len(cells))]))
    rows = [list(row) for row in zip(*(values for _, values in columns), strict=True)]
    if name:
        units = [["h" if title == name else "" for title, _ in columns]] * (pick.random() < 0.2 and separator != " ")
        rows = [["Experiment 12"], []] * pick.randint(0, 1) + [[title for title, _ in columns], *units, *rows]
    count = str(len(cells))
    rows += pick.choice([[], [], [[], ["n", count]], [[f"n = {count}"]], [[], ["Fitted by a damped cosine"]]])
    if separator == "xlsx":
        return workbook([[float(c) if re.fullmatch(r"[\d.]+", c) else c or None for c in row] for row in rows])
    if separator in ";\t" and pick.random() < 0.5:
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    quoted = [[f'"{cell}"' if separator in cell or row == [""] else cell for cell in row] for row in rows]
    return "\n".join(map(separator.join, quoted))


def vector(pick, cells):
    cells, per_line = [cell or "nan" for cell in cells], pick.randint(4, 9)
    opening, separator, closing = pick.choice(
        [("w = [", ", ", "]"), ("(", ", ", ")"), ("array([", ", ", "])"), ("x <- c(", ",", ")"), ("w = [", " ", "];"),
         ("[", "  ", "]"), ("", " ", ""), ("", ", ", "")]
    )  # fmt: skip
    lines = [separator.join(cells[i : i + per_line]) for i in range(0, len(cells), per_line)]
    return opening + f"{separator.strip()}\n".join(lines) + closing


def program_output(pick, cells):
    numbers = [float(cell) if cell[:1].isdigit() else None for cell in cells]
    plain = ["" if x is None else str(x) for x in numbers]
    return pick.choice(
        [
            json.dumps(numbers, indent=pick.choice([None, 2])),
            json.dumps([{"amplitude": 0.5, "period": x} for x in numbers]),
            ",0\n" + "\n".join(f"{i},{x}" for i, x in enumerate(plain)),
            "0\n" + "\n".join(x or '""' for x in plain),
            "," + ",".join(map(str, range(len(cells)))) + "\n0," + ",".join(plain),
            "\n".join(f"{i:.18e} {x or float('nan'):.18e}" for i, x in enumerate(numbers)),
        ]
    )


def outcome(seed):
    pick = random.Random(seed)
    digits, gaps = pick.randint(1, 4), pick.choice([0, 0, 0.1, 0.6])
    cells = [f"{pick.gauss(24, 1):.{digits}f}" for _ in range(pick.randint(2, 30))]
    for _ in range(round(gaps * len(cells) / (1 - gaps))):
        cells.insert(pick.randint(0, len(cells)), pick.choice(["", "NA", "NaN"]))
    content = pick.choice([table, table, table, vector, program_output])(pick, cells)
    content = content if isinstance(content, bytes) else content.encode(pick.choice(["utf-8", "utf-8-sig", "utf-16"]))
    try:
        written = parse_frequencies(content, "file", "period", missing="skip").written.tolist()
    except ks.InputError as error:
        return "refused" if re.search(CAUSES, str(error)) else f"no cause: {error}", content
    return "right" if written == [float(cell) for cell in cells if cell[:1].isdigit()] else f"wrong: {written}", content


@pytest.mark.parametrize("first", [0, 250])
def test_the_right_values_or_a_cause(first):
    outcomes = [outcome(seed) for seed in range(first, first + 250)]
    assert [found for found in outcomes if found[0] not in ("right", "refused")] == []
    assert sum(verdict == "right" for verdict, _ in outcomes) > 0.75 * len(outcomes)  # refusing all would not do
