"""The files that `kscore fit` writes: the fitted frequencies, and the plots."""

from pathlib import Path

from kscore.charts.frequency_export import frequency_file
from kscore.cli import output
from kscore.errors import InputError
from kscore.files.atomic import file_behind, write_atomically
from kscore.files.frequencies.names import FITTED
from kscore.inference import Fit

PLOT_FORMATS = (*output.PLOT_FORMATS, ".html")


def check_outputs(recording: Path, out: Path | None, plot: Path | None) -> None:
    """Called before the work. Only the frequencies of an earlier fit may be replaced."""
    taken = [recording.resolve()]
    for option, path in ("--plot", plot), ("--out", out):
        if path is not None:
            if file_behind(path) in taken:
                raise InputError(f"{option} {path} would replace another file of this command: choose another name.")
            taken.append(file_behind(path))
    if out is not None and out.exists() and not _holds_a_fit_or_nothing(out):
        raise InputError(f"--out {out} exists, and does not hold the frequencies of a fit: choose another name.")


def write_frequencies(path: Path, fit: Fit) -> None:
    write_atomically(path, frequency_file(fit))


def write_fit_plot(path: Path, fit: Fit) -> None:
    from kscore.charts.fit import fit_layout  # HoloViews is slow to load
    from kscore.charts.layout_file import layout_as_file

    write_atomically(path, layout_as_file(fit_layout(fit), path.suffix[1:].lower(), fit.headline))


def _holds_a_fit_or_nothing(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            start = file.read(100)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    return not start or start.decode("utf-8-sig", "replace").lstrip('"').startswith(FITTED)
