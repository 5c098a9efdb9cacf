"""What a visitor can take away: data, a print figure, a script, a QR code, a class's tallies and the run itself."""

import base64
import csv
import io
from collections.abc import Mapping, Sequence

import segno

from kscore.charts.chart import Chart
from kscore.charts.csv_export import as_text, charts_as_csv
from kscore.dynamics import parameters, values_of
from kscore.errors import InputError, one_of
from kscore.live.classes import Place, Tally
from kscore.measurement.run_file import write_run_file

from ..messages import Download
from .class_actions import take_in_corrections
from .extras import facts_of_populations
from .lesson_parser import LETTERS
from .networks.choices import facts_of_network
from .neurons import facts_of_neurons
from .script import script
from .session import Session
from .settings import shape_settings

LONGEST_QR_LINK = 1000


def download(session: Session, kind: str, charts: Sequence[Chart], topic: str, start: str = "") -> tuple[str, bytes]:
    """The file's name and content. `charts` are those in view, and `start` leads to the state in view."""
    one_of("download", kind, ("csv", "pdf", "png", "script", "run", "tallies", "frequencies", "observed"))
    live = session.work.live
    stem = f"kscore-{topic}"
    if kind == "script":
        return "kscore-rerun.py", script(session, start or session.settings.start).encode()
    if kind == "frequencies":
        return "kscore-fitted-frequencies.csv", session.finished_fit().summary.frequency_file
    if kind == "observed":
        return "kscore-observed-frequencies.csv", session.present_description().frequency_file
    if kind == "tallies":
        group = session.attendance.current()
        take_in_corrections(group, group.places())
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

    return f"{stem}.{kind}", print_figure(charts, kind, len(charts), figure_title(session))


def as_download(name: str, content: bytes) -> Download:
    return {"name": name, "content": base64.b64encode(content).decode()}


def figure_title(session: Session) -> str:
    """Names every setting of the model, so that the figure can be made again."""
    settings = session.settings
    live = session.work.live
    model = live.model
    declared = parameters()
    values = {declared[name].symbol: x for name, x in values_of(model).items() if x != declared[name].absent}
    facts = [*(f"{symbol} = {x:.5g}" for symbol, x in values.items()), f"N = {live.N}", settings.distribution]
    facts += [f"{name} {getattr(settings, name):.4g}" for name in shape_settings(settings.distribution)]
    facts += [f"random draw, seed {settings.seed}"] if live.sampling == "random" else []
    facts += facts_of_populations(settings.values()) + facts_of_neurons(settings.values())
    return ", ".join([*facts, *facts_of_network(settings.network, model)])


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
