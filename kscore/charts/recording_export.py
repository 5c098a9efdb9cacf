"""What was found in a recording as CSV files, which the readers take back exactly."""

import csv
import io
from collections.abc import Iterable, Sequence

from kscore.charts.csv_export import as_text
from kscore.distributions import Measured
from kscore.files.frequencies.names import FITTED, OBSERVED
from kscore.inference import Fit
from kscore.observation import Observation
from kscore.support import Floats, core_of

PHASE_TIMES = "time of phase"  # the first title, by which such a file is known


def fitted_frequency_file(fit: Fit) -> bytes:
    g = fit.model.distribution
    assert isinstance(g, Measured)
    return _frequency_file(FITTED, g.frequencies, fit.names, fit.time_unit)


def observed_frequency_file(observation: Observation) -> bytes:
    return _frequency_file(OBSERVED, observation.frequencies, core_of(observation).names, observation.time_unit)


def phase_file(observation: Observation) -> bytes:
    found = core_of(observation)
    rows = ([time, *phases] for time, phases in zip(found.times.tolist(), found.values.round(6).tolist(), strict=True))
    return _as_csv([f"{PHASE_TIMES} ({found.unit})" if found.unit else PHASE_TIMES, *_as_cells(found.names)], rows)


def _frequency_file(title: str, frequencies: Floats, names: Sequence[str], unit: str) -> bytes:
    """The names come second, where none can pass for a comment."""
    rows = zip(frequencies.tolist(), _as_cells(names), strict=True)
    return _as_csv([f"{title} (rad per {unit})" if unit else title, "name"], rows)


def _as_cells(names: Sequence[str]) -> list[str]:
    return [as_text(" ".join(name.splitlines())) for name in names]


def _as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """With the byte-order mark, Excel reads any names."""
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_NONNUMERIC).writerows([header, *rows])
    return out.getvalue().encode("utf-8-sig")
