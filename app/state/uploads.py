"""A visitor's frequencies or run file. Nothing changes until the whole file has been accepted."""

import base64
import io

from kscore.distributions.measured import Measured
from kscore.distributions.shape import Shape
from kscore.errors import InputError
from kscore.files.bundled import bundled
from kscore.files.frequencies import parse_frequencies
from kscore.files.numbers import AmbiguousFile
from kscore.files.text import check_size
from kscore.live.limits import limits
from kscore.measurement.run_file import read_run_file

from ..transport.messages import Upload, UploadReport
from .couplings import fitting_coupling
from .session import Session
from .settings import DEFAULTS, OWN, PHYSICS, Settings, check_step

SAMPLE = "synthetic-circadian-periods.csv"


def receive_upload(session: Session, file: Upload) -> UploadReport:
    """The report for the dialog, with the columns to choose from if that is what is missing."""
    name = str(file.get("name", ""))[:120]
    options = [str(file.get(key, "")) for key in ("unit", "column", "decimal")]
    try:
        if file.get("sample"):
            report = _load_frequencies(session, bundled(f"assets/{SAMPLE}").read_bytes(), SAMPLE, "period", "", "")
        elif name.lower().endswith(".npz"):
            report = _open_run(session, base64.b64decode(file["content"]), name)
        else:
            report = _load_frequencies(session, base64.b64decode(file["content"]), name, *options)
    except InputError as error:
        columns = error.columns[:200] if isinstance(error, AmbiguousFile) else ()
        return {"accepted": False, "text": str(error), "columns": columns}
    return {"accepted": True, "text": report}


def _load_frequencies(session: Session, content: bytes, name: str, unit: str, column: str, decimal: str) -> str:
    reading = parse_frequencies(content, name, unit, column or None, decimal or None, most=limits().N)
    g, settings = Measured(reading.frequencies), session.settings
    K = fitting_coupling(settings.K, g)
    if settings.param.K.bounds[1] < K:
        raise InputError(f"The frequencies spread over {g.width:.3g}, too wide for the page: use larger units.")
    settings.own, session.default_bandwidth, session.origin = g, g.bandwidth, reading.report
    session.change({"distribution": OWN, "K": K, "dt": None, "smoothing": 1, "lesson": ""}, restart=True)
    return f"{reading.report} {reading.doubt}"


def _open_run(session: Session, content: bytes, name: str) -> str:
    check_size(content, name)
    run, page = read_run_file(io.BytesIO(content), name)
    integrator, model = run.integrator, run.integrator.model
    g = model.distribution
    values = {key: DEFAULTS[key] for key in PHYSICS}
    values |= {"K": model.K, "lam": model.lam, "N": integrator.N, "precision": integrator.precision}
    values |= {"sampling": "random" if integrator.sampling == "random" else "equiprobable"}
    values |= (
        {"distribution": g.kind, "center": g.center, "width": g.width}
        if isinstance(g, Shape)
        else {"distribution": OWN}
    )
    if isinstance(page, dict):
        values |= {key: page[key] for key in (*PHYSICS, "tab") if key in page}
    trial = Settings()
    trial.own = g
    if integrator.N > limits().N:
        raise InputError(f"Sorry, {name} has {integrator.N:,} oscillators, past this server's limit of {limits().N:,}.")
    if complaints := trial.apply(values):
        raise InputError(f"{name} cannot be shown on this page. {' '.join(complaints)}")
    check_step(model, integrator.dt)
    if trial.distribution == OWN:
        session.settings.own, session.origin = g, f"From {name}."
        session.default_bandwidth = g.bandwidth / trial.smoothing if isinstance(g, Measured) else 0.0
    session.settings.param.update({key: getattr(trial, key) for key in values} | {"lesson": ""})
    session.lesson = None
    session.begin(run)
    return f"Opened {name}, which goes on from t = {integrator.time:,.6g}."
