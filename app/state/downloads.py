"""What a visitor can take away: data, a print figure, a script, a QR code, a class's tallies and the run itself."""

import csv
import io
import textwrap
from collections.abc import Mapping, Sequence

import segno

from kscore.charts.chart import Chart
from kscore.charts.csv_export import as_text, charts_as_csv
from kscore.distributions import Distribution, FromScipy, Measured, Mixture
from kscore.errors import InputError, one_of
from kscore.live.classes import Place, Tally
from kscore.measurement.job import DEFAULT_DURATION
from kscore.measurement.run_file import write_run_file
from kscore.model import time_scale

from .lesson_parser import LETTERS
from .session import Session

LONGEST_QR_LINK = 1000
SCRIPT = '''"""Measure again at the dashboard's settings, from a fresh start."""

import scipy.stats

import kscore as ks

g = {distribution}
model = ks.Model(K={model.K!r}, lam={model.lam!r}, distribution=g, noise={model.noise!r})
e = ks.measure(
    model, N={N}, transient={transient:.10g}, duration={duration:.10g}, seed={s.seed}, dt={s.dt!r},
    sampling="{s.sampling}", start="{s.start}", precision="{s.precision}", method="{s.method}",
)
print(f"measured  V = {{e.V:.5g}} +- {{e.V_error:.2g}} (one standard error; the page shows a 95% interval)")

verdict = ks.assess(e)
for theory in "bare", "response", "settled":
    try:
        print(f"{{theory:9}} V = {{ks.predict(model, theory, verdict.state, e.sampling).V:.5g}}")
    except ks.TheoryError as error:
        print(f"{{theory:9}} {{ascii(str(error))}}")
if verdict.prediction:
    print(f"this run  V = {{verdict.prediction.V:.5g}}", "(applies)" if verdict.applies else "(nearest)")
for sentence in verdict.reason, *verdict.cautions:
    print(ascii(sentence))
'''


def download(session: Session, kind: str, charts: Sequence[Chart], topic: str) -> tuple[str, bytes]:
    """The file's name and content. `charts` are those in view."""
    one_of("download", kind, ("csv", "pdf", "png", "script", "run", "tallies"))
    live, stem = session.work.live, f"kscore-{topic}"
    if kind == "script":
        return "kscore-rerun.py", _script(session).encode()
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


def _script(session: Session) -> str:
    live = session.work.live
    estimate, model = live.estimate, live.model
    duration = min(DEFAULT_DURATION * time_scale(model), live.end - live.transient)
    if estimate and live.finished:
        duration = estimate.duration
    times = {"transient": live.transient, "duration": duration}
    options = session.settings.job().options
    return SCRIPT.format(distribution=_source(model.distribution), model=model, N=live.N, s=options, **times)


def _source(g: Distribution) -> str:
    """Only numbers go into the script: never a name or a header of the visitor's."""
    if isinstance(g, Mixture):
        return "ks.Mixture([" + ", ".join(f"({weight!r}, {_source(part)})" for weight, part in g.components) + "])"
    if isinstance(g, Measured):
        values = list(map(repr, g.frequencies.tolist()))
        lines = "\n".join(", ".join(values[i : i + 5]) + "," for i in range(0, len(values), 5))
        return f"ks.Measured([\n{textwrap.indent(lines, '    ')}\n], bandwidth={g.bandwidth!r})"
    if isinstance(g, FromScipy) and g.name == "levy_stable":  # a frozen one takes it from the family
        return f"setattr(scipy.stats.levy_stable, 'parameterization', {g.parameterization!r}) or {g!r}"
    return repr(g) if isinstance(g, FromScipy) else f"ks.{g!r}"
