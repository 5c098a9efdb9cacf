"""How assets/synthetic-cell-recording.csv is made. `python -m tests.app.sample_recording` writes it anew."""

from tests.inference.recordings import case
from tests.server import ROOT

PATH = ROOT / "assets/synthetic-cell-recording.csv"
CELLS, HOURS, SEED = 60, 240, 1


def sample_case():
    return case("cells", SEED, N=CELLS, rows=HOURS + 1)


def as_csv(times, table, names=None, title="time (h)", digits=3):
    names = names or [f"cell {number}" for number in range(1, table.shape[1] + 1)]
    rows = [[f"{t:g}", *(f"{x:.{digits}g}" for x in row)] for t, row in zip(times, table, strict=True)]
    return "".join(",".join(row) + "\n" for row in [[title, *names], *rows])


def sample_text():
    times, table, _, truth = sample_case()
    parameters = "K = {K} per h, lam = {lam} and noise D = {noise} per h".format(**truth)
    return f"# Synthetic data, not measurements: {CELLS} simulated cells with {parameters}.\n{as_csv(times, table)}"


if __name__ == "__main__":
    PATH.write_text(sample_text())
