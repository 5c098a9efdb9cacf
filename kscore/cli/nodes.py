"""The table of a network's nodes that `kscore measure --nodes` writes."""

import csv
import io
from pathlib import Path

from kscore.charts.csv_export import as_text
from kscore.errors import InputError
from kscore.files.atomic import file_behind, write_atomically
from kscore.measurement.estimate import Estimate
from kscore.theory import Prediction


def check_nodes(path: Path | None, network: Path | None, *others: Path | None) -> None:
    """Called before the work. `others` are the command's other files."""
    if path is None:
        return
    if network is None:
        raise InputError("--nodes lists the nodes of a network: give one with --network.")
    if file_behind(path) in [other.resolve() for other in (network, *others) if other]:
        raise InputError(f"--nodes {path} would replace another file of this command: choose another name.")


def write_nodes(path: Path, estimate: Estimate, prediction: Prediction | None) -> None:
    """The byte-order mark is there so that Excel reads the names."""
    measured, predicted = estimate.nodes, prediction.nodes if prediction else None
    assert measured is not None
    columns = {name: measured[name].tolist() for name in measured.columns}
    columns["locked"] = ["yes" if locked else "no" for locked in columns["locked"]]
    columns["coherence_predicted"] = [""] * len(measured) if predicted is None else predicted["coherence"].tolist()
    names = [as_text(label) if isinstance(label, str) else label for label in measured.index]
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([["node", *columns], *zip(names, *columns.values(), strict=True)])
    write_atomically(path, out.getvalue().encode("utf-8-sig"))
