"""A visitor's frequencies or run file. Nothing changes until the whole file has been accepted."""

import io

from kscore.distributions.measured import Measured
from kscore.distributions.shape import Shape
from kscore.errors import InputError
from kscore.experiments.run_file import load_run_and_page
from kscore.files.frequencies import parse_frequencies
from kscore.files.text import check_size
from kscore.live.limits import limits

from .controls import largest_coupling
from .settings import DEFAULTS, OWN, PHYSICS, Settings
from .workbench import Workbench


def load_frequencies(bench: Workbench, content: bytes, name: str, unit: str, column: str, decimal: str) -> str:
    reading = parse_frequencies(content, name, unit, column or None, decimal or None, most=limits().N)
    g, settings = Measured(reading.frequencies), bench.settings
    # In other units the old K means nothing, so it moves to a value past the onset.
    top = largest_coupling(g)
    K = settings.K if 0.1 * top <= settings.K <= top else float(f"{0.4 * top:.3g}")
    if top > settings.param.K.bounds[1]:
        raise InputError(f"The frequencies spread over {g.width:.3g}, too wide for the page: use larger units.")
    settings.own, bench.silverman, bench.origin = g, g.bandwidth, reading.report
    bench.change({"distribution": OWN, "K": K, "dt": None, "smoothing": 1, "lesson": ""}, restart=True)
    return f"{reading.report} {reading.doubt}"


def open_run(bench: Workbench, content: bytes, name: str) -> str:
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
    if trial.distribution == OWN:
        bench.settings.own, bench.origin = g, f"From {name}."
        bench.silverman = g.bandwidth / trial.smoothing if isinstance(g, Measured) else 0.0
    bench.settings.param.update({key: getattr(trial, key) for key in values} | {"lesson": ""})
    bench.lesson = None
    bench.begin(run)
    return f"Opened {name}, which goes on from t = {simulation.time:,.6g}."
