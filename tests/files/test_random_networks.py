"""Random graphs, written in random layouts, come back as they were."""

import csv
import io
import random

import numpy as np

from kscore.files.choices import NeedsChoice
from tests.files.in_memory import parse_network

NAMES = ["NA", "007", "1e3", "Ann", "Bo", "x", "nan", "St Ives", "a,b", "Zoë", "n1", "n2", "-", "None", "0.5", "=A1"]


def random_graph(rng):
    """Connected, and with a ring of edges that never have a partner in the other direction."""
    N, directed, weighted = rng.randint(4, 12), rng.random() < 0.5, rng.random() < 0.6
    matrix = np.zeros((N, N))
    for source, target in [*((i, (i + 1) % N) for i in range(N)), *(rng.sample(range(N), 2) for _ in range(N))]:
        if not matrix[source, target]:
            matrix[target, source] = rng.choice([0.25, 1.5, -2.0, 3.0, 1e-5]) if weighted else 1
    first = rng.choice([0, 1, None, None])
    labels = rng.sample(NAMES, N) if first is None else list(range(first, first + N))
    return (matrix if directed else matrix + matrix.T), labels, directed, weighted


def edge_rows(rng, matrix, labels, directed, weighted):
    listed = matrix if directed or rng.random() < 0.3 else np.triu(matrix)
    rows = [[labels[j], labels[i], *([float(matrix[i, j])] if weighted else [])] for i, j in np.argwhere(listed)]
    rng.shuffle(rows)
    if rng.random() < 0.4:
        return rows
    rows.insert(0, [*rng.choice([("source", "target"), ("From", "To")]), "weight"][: len(rows[0])])
    if rng.random() < 0.4:
        rows = [[*row, index + 1990 if index else "year"] for index, row in enumerate(rows)]
    order = rng.sample(range(len(rows[0])), len(rows[0]))
    return [[row[column] for column in order] for row in rows]


def matrix_rows(rng, matrix, labels):
    above, beside = rng.random() < 0.6, rng.random() < 0.6
    order = rng.sample(range(len(labels)), len(labels)) if above and beside else range(len(labels))
    rows = [[label, *row] if beside else row for label, row in zip(labels, matrix[:, order].tolist(), strict=True)]
    header = [*([rng.choice(["", "node"])] if beside else []), *(labels[column] for column in order)]
    return [header, *rows] if above else rows, labels if above or beside else list(range(len(labels)))


def as_text(rng, rows):
    separator = rng.choice(",;\t ")
    mark = rng.choice(".,") if separator in ";\t" else "."
    out = io.StringIO()
    out.write(rng.choice(["", "", "# made at random\n", "Contacts\n\n"]))
    writer = csv.writer(out, delimiter=separator, quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    for row in rows:
        cells = [f"{x:g}".replace(".", mark) if isinstance(x, float) else x for x in row]
        writer.writerow(cells[1:] if separator == " " and cells[0] == "" else cells)
    return out.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def check_one(seed):
    rng = random.Random(seed)
    matrix, labels, directed, weighted = random_graph(rng)
    if is_list := rng.random() < 0.5:
        rows = edge_rows(rng, matrix, labels, directed, weighted)
    else:
        rows, labels = matrix_rows(rng, matrix, labels)
    content = as_text(rng, rows)
    network = parse_network(content, directed=True if is_list and directed else None).network
    assert sorted(map(repr, network.labels)) == sorted(map(repr, labels)), (seed, content)
    order = [labels.index(label) for label in network.labels]
    assert order == sorted(order) or (is_list and isinstance(labels[0], str)), (seed, content)
    assert np.array_equal(network.adjacency.toarray(), matrix[np.ix_(order, order)]), (seed, content)


def test_a_random_layout_is_read_correctly_or_seldom_needs_a_choice():
    asked = []
    for seed in [*range(300), 20047]:
        try:
            check_one(seed)
        except NeedsChoice:
            asked.append(seed)
    assert len(asked) <= 6, asked
