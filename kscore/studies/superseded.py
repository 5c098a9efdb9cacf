"""Rows of an older sweep table that this release would fill in differently. They are named, and left as they are."""

import warnings
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from kscore.dynamics import has_nodes
from kscore.files.sweep_table import Row, SweepTable
from kscore.measurement.job import Job
from kscore.simulation.oscillators import draw
from kscore.simulation.steppers.choice import stepper_named
from kscore.studies.comparison import assess

FIRST_CURRENT_FORMAT = 4
LONG_STEP = "The Adler step was too long for so weak an attraction, so V and mean r may be far off"
FEW_ROGUES = "Nodes that slip now and then were not counted as rogues"
AVERAGED = "V_predicted is an average over draws, where there is now a prediction for these very frequencies"
UNPREDICTED = "There was no predicted V, where there is now a rough one"


def warn_of_superseded_rows(table: SweepTable, jobs: Sequence[Job], predicted_again: Collection[int]) -> None:
    points = defaultdict(list)
    for point, row in sorted(table.rows.items()):
        if row["first_format"] < FIRST_CURRENT_FORMAT:
            for fault in _faults(jobs[point], row, point in predicted_again):
                points[fault].append(point)
    if points:
        named = " ".join(f"{fault}: point {_as_ranges(found)}." for fault, found in points.items())
        advice = "The rows were left as they are. Delete them from the table to have them measured again."
        warnings.warn(f"{table.path} has rows from an earlier release. {named} {advice}", stacklevel=2)


def _faults(job: Job, row: Row, is_predicted_again: bool) -> Iterator[str]:
    model = job.model
    if has_nodes(model):
        if not model.noise and row["Omega"] is not None:
            yield FEW_ROGUES
        if row["V_predicted"] is None and assess(model, mean_r=row["mean_r"]).prediction:
            yield UNPREDICTED
        return
    if row["method"] == "adler":
        spread = draw(model, job.N, job.options)[1].spread
        if stepper_named("adler", model).is_outdated_step(model, job.options.dt, spread):
            yield LONG_STEP
    has_draw = row["sampling"] != "equiprobable" and model.distribution.width > 0 and model.K >= 0
    if has_draw and row["theory"] != "draw" and not is_predicted_again:
        yield AVERAGED


def _as_ranges(points: list[int]) -> str:
    """Of ascending numbers, as in "0 to 3, 7"."""
    known = set(points)
    firsts = [point for point in points if point - 1 not in known]
    lasts = [point for point in points if point + 1 not in known]
    return ", ".join(str(a) if a == b else f"{a} to {b}" for a, b in zip(firsts, lasts, strict=True))
