"""A fitted model's frequencies as a CSV file, which `read_frequencies` reads back exactly."""

import csv
import io

from kscore.charts.csv_export import as_text
from kscore.distributions import Measured
from kscore.files.frequencies.names import FITTED
from kscore.inference import Fit
from kscore.inference.result import rate_unit


def frequency_file(fit: Fit) -> bytes:
    """The names come second, where none can pass for a comment. With the byte-order mark, Excel reads them."""
    g = fit.model.distribution
    out = io.StringIO()
    assert isinstance(g, Measured)
    title = f"{FITTED} (rad {rate_unit(fit)})" if fit.time_unit else FITTED
    names = [as_text(" ".join(name.splitlines())) for name in fit.names]
    rows = [(title, "name"), *zip(g.frequencies.tolist(), names, strict=True)]
    csv.writer(out, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return out.getvalue().encode("utf-8-sig")
