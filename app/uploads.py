"""A visitor's frequencies or run file. Nothing changes until the whole file has been accepted."""

import base64
import io
from pathlib import Path
from typing import Any

import kscore
from kscore.distributions.measured import Measured
from kscore.distributions.shape import Shape
from kscore.errors import InputError
from kscore.experiments.run_file import load_run_and_page
from kscore.files.frequencies import parse_frequencies
from kscore.files.numbers import AmbiguousFile
from kscore.files.text import check_size
from kscore.live.limits import limits

from .controls import fitting_coupling
from .settings import DEFAULTS, OWN, PHYSICS, Settings, check_step
from .workbench import Workbench

SAMPLE = "synthetic-circadian-periods.csv"


def receive_upload(bench: Workbench, file: dict[str, Any]) -> dict[str, Any]:
    """The report for the dialog, with the columns to choose from if that is what is missing."""
    name = str(file.get("name", ""))[:120]
    options = [str(file.get(key, "")) for key in ("unit", "column", "decimal")]
    try:
        if file.get("sample"):
            report = _load_frequencies(bench, _asset(SAMPLE), SAMPLE, "period", "", "")
        elif name.lower().endswith(".npz"):
            report = _open_run(bench, base64.b64decode(file["content"]), name)
        else:
            report = _load_frequencies(bench, base64.b64decode(file["content"]), name, *options)
    except InputError as error:
        columns = error.columns[:200] if isinstance(error, AmbiguousFile) else ()
        return {"accepted": False, "text": str(error), "columns": columns}
    return {"accepted": True, "text": report}


def _asset(name: str) -> bytes:
    """A wheel carries assets/ inside the package, and a checkout beside it."""
    package = Path(kscore.__file__).parent
    return next(path for root in (package, package.parent) if (path := root / "assets" / name).exists()).read_bytes()


def _load_frequencies(bench: Workbench, content: bytes, name: str, unit: str, column: str, decimal: str) -> str:
    reading = parse_frequencies(content, name, unit, column or None, decimal or None, most=limits().N)
    g, settings = Measured(reading.frequencies), bench.settings
    K = fitting_coupling(settings.K, g)
    if settings.param.K.bounds[1] < K:
        raise InputError(f"The frequencies spread over {g.width:.3g}, too wide for the page: use larger units.")
    settings.own, bench.silverman, bench.origin = g, g.bandwidth, reading.report
    bench.change({"distribution": OWN, "K": K, "dt": None, "smoothing": 1, "lesson": ""}, restart=True)
    return f"{reading.report} {reading.doubt}"


def _open_run(bench: Workbench, content: bytes, name: str) -> str:
    check_size(content, name)
    run, page = load_run_and_page(io.BytesIO(content), name)
    simulation, model = run.simulation, run.simulation.model
    g = model.distribution
    values = {key: DEFAULTS[key] for key in PHYSICS}
    values |= {"K": model.K, "lam": model.lam, "N": simulation.N, "precision": simulation._precision}
    values |= {"sampling": "random" if simulation._sampling == "random" else "equiprobable"}
    values |= (
        {"distribution": g.kind, "center": g.center, "width": g.width}
        if isinstance(g, Shape)
        else {"distribution": OWN}
    )
    if isinstance(page, dict):
        values |= {key: page[key] for key in (*PHYSICS, "tab") if key in page}
    trial = Settings()
    trial.own = g
    if simulation.N > limits().N:
        raise InputError(f"Sorry, {name} has {simulation.N:,} oscillators, past this server's limit of {limits().N:,}.")
    if complaints := trial.apply(values):
        raise InputError(f"{name} cannot be shown on this page. {' '.join(complaints)}")
    check_step(model, simulation.dt)
    if trial.distribution == OWN:
        bench.settings.own, bench.origin = g, f"From {name}."
        bench.silverman = g.bandwidth / trial.smoothing if isinstance(g, Measured) else 0.0
    bench.settings.param.update({key: getattr(trial, key) for key in values} | {"lesson": ""})
    bench.lesson = None
    bench.begin(run)
    return f"Opened {name}, which goes on from t = {simulation.time:,.6g}."
