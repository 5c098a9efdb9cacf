"""What a visitor can take away: data, a print figure, a script, a QR code, a class's tallies and the run itself."""

import csv
import io
from collections.abc import Mapping, Sequence

import segno

from kscore.charts.chart import Chart
from kscore.charts.csv_export import as_text, charts_as_csv
from kscore.errors import InputError, one_of
from kscore.live.classes import Place, Tally
from kscore.measurement.run_file import write_run_file

from .lesson_parser import LETTERS
from .networks import describe_network
from .script import script
from .session import Session

LONGEST_QR_LINK = 1000


def download(session: Session, kind: str, charts: Sequence[Chart], topic: str) -> tuple[str, bytes]:
    """The file's name and content. `charts` are those in view."""
    one_of("download", kind, ("csv", "pdf", "png", "script", "run", "tallies", "frequencies"))
    live, stem = session.work.live, f"kscore-{topic}"
    if kind == "script":
        return "kscore-rerun.py", script(session).encode()
    if kind == "frequencies":
        return "kscore-fitted-frequencies.csv", session.finished_fit().summary.frequency_file
    if kind == "tallies":
        group = session.attendance.current()
        return f"kscore-class-{group.code}.csv", _tallies(group.results(session.attendance.browser))
    if kind == "run":
        buffer = io.BytesIO()
        with live.paused_measurement() as run:
            write_run_file(run, buffer, session.settings.values())
        return "kscore-run.npz", buffer.getvalue()
    if not charts:
        raise InputError("This tab shows no plot yet.")
    if kind == "csv":
        return f"{stem}.csv", charts_as_csv(charts, session.settings.query())
    from kscore.charts.printing import print_figure  # Matplotlib is slow to load

    model = live.model
    title = f"K = {model.K:.5g}, λ = {model.lam:.4g}, N = {live.N}, {session.settings.distribution}"
    title += f", D = {model.noise:.4g}" if model.noise else ""
    title += f", {describe_network(session.settings.network, session.settings.degree)}" if model.network else ""
    return f"{stem}.{kind}", print_figure(charts, kind, len(charts), title)


def qr_code(link: str) -> str:
    """As SVG. It is black on white in either theme, which is what cameras expect."""
    if len(link.encode()) > LONGEST_QR_LINK:
        raise InputError(f"This link is too long for a QR code, which takes {LONGEST_QR_LINK} characters here.")
    return str(segno.make_qr(link, error="m").svg_inline(omitsize=True, dark="#000", light="#fff"))


def _tallies(results: Mapping[Place, Sequence[Tally]]) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(["lesson", "step", "question", "round", "letter", "choice", "right", "votes"])
    for place, rounds in results.items():
        asked = as_text(place.lesson), place.step, as_text(place.question)
        for number, tally in enumerate(rounds, 1):
            for index, (choice, votes) in enumerate(zip(place.choices, tally, strict=True)):
                writer.writerow([*asked, number, LETTERS[index], as_text(choice), int(index + 1 in place.right), votes])
    return out.getvalue().encode("utf-8-sig")
