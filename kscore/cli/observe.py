"""`kscore observe`: a recording's phases, periods and synchrony, without a model."""

from pathlib import Path
from typing import Annotated

from kscore.charts.recording_export import PHASE_TIMES, observed_frequency_file, phase_file
from kscore.cli import options as o
from kscore.cli.output import print_json
from kscore.cli.recordings import (
    FrequencyFile,
    PlotFile,
    RecordingFile,
    RecordingOptions,
    check_outputs,
    parse_range,
    write_layout,
)
from kscore.errors import InputError
from kscore.files.atomic import write_atomically
from kscore.files.frequencies.names import OBSERVED
from kscore.observation import describe
from kscore.observation.result import as_json

BAND_HELP = "Keep only these periods of broadband signals, such as fMRI or EEG."
BAND_FORM = "the shortest and the longest period, as in 14:25"


def observe(
    file: RecordingFile,
    *,
    recording: RecordingOptions,
    band: Annotated[str | None, o.option("band", BAND_HELP, "Phases", metavar="SHORTEST:LONGEST")] = None,
    json: o.Json = False,
    plot: PlotFile = None,
    out: FrequencyFile = None,
    phases: Annotated[Path | None, o.option("phases", "Also write the phases, as a CSV file.", o.OUTPUT)] = None,
) -> None:
    """Describe a recording without a model: its phases, periods, r(t) and V. ± is one standard error."""
    check_outputs(file, plot, {"--out": (out, OBSERVED), "--phases": (phases, PHASE_TIMES)})
    periods = parse_range("--band", band, BAND_FORM)
    if periods and None in periods:
        raise InputError(f"--band {band} lacks an end: write {BAND_FORM}.")
    result = describe(recording.read(file), recording.kind, periods)
    try:  # the files come first, since a closed pipe ends the command, and a full disk must not cost the report
        if out:
            write_atomically(out, observed_frequency_file(result))
        if phases:
            write_atomically(phases, phase_file(result))
        if plot:
            from kscore.charts.observation import observation_layout  # HoloViews is slow to load

            write_layout(plot, observation_layout(result))
    finally:
        if json:
            print_json(as_json(result))
        else:
            print(result)
