"""A run file that a visitor has brought. Nothing changes unless the page can show all of it."""

import io
import zipfile
from typing import Any

from kscore.distributions import Identical, Shape
from kscore.dynamics import values_of
from kscore.errors import InputError
from kscore.files.limits import MEGABYTE
from kscore.files.text import check_size
from kscore.live.capacity import capacity
from kscore.measurement.run_file import read_run_file
from kscore.model import Model
from kscore.networks import Network

from .extras import settings_of_populations
from .networks.choices import ALL_TO_ALL, OWN_NETWORK, check_limits
from .neurons import settings_of_neurons
from .own_frequencies import OwnFrequencies
from .session import Session
from .settings import DEFAULTS, OWN, PHYSICS, Settings
from .step_limits import check_step

LARGEST_UNPACKED = 64 * MEGABYTE


def is_run_file(content: bytes) -> bool:
    """As opposed to a table, or to other arrays in an npz."""
    try:
        return {"format.npy", "settings.npy"} <= set(zipfile.ZipFile(io.BytesIO(content)).namelist())
    except Exception:  # the table's reader then names the damage
        return False


def open_run(session: Session, content: bytes, name: str) -> str:
    check_size(content, name)
    run, page = read_run_file(io.BytesIO(content), name, LARGEST_UNPACKED)
    integrator = run.integrator
    model = run.integrator.model
    g = model.distribution
    values = {key: DEFAULTS[key] for key in PHYSICS}
    values |= {**values_of(model), "N": integrator.N, **settings_of_populations(model)}
    values |= {key: getattr(integrator.options, key) for key in ("precision", "start", "method")}
    values |= {"sampling": "random" if integrator.oscillators.sampling == "random" else "equiprobable"}
    shape = {"distribution": g.kind, "center": g.center, "width": g.width or 1.0}
    values |= shape if isinstance(g, Shape | Identical) else {"distribution": OWN}
    values |= settings_of_neurons(model)
    if isinstance(page, dict):
        values |= {key: page[key] for key in (*PHYSICS, "tab") if key in page}
    trial = Settings()
    trial.own = OwnFrequencies(g, "")
    if integrator.N > capacity().N:
        raise InputError(
            f"Sorry, {name} has {integrator.N:,} oscillators, past this server's limit of {capacity().N:,}."
        )
    if complaints := _apply_with_network(trial, values, model.network, name):
        raise InputError(f"{name} cannot be shown on this page. {' '.join(complaints)}")
    if _structure(trial.model()) != _structure(model):
        raise InputError(
            f"{name} cannot be shown on this page, which drives all oscillators alike and has at most two equal "
            "populations. Open it with Run.load."
        )
    check_step(model, integrator.dt, integrator.N, integrator.stepper.name)
    if trial.distribution == OWN:
        session.settings.own = OwnFrequencies(g, f"From {name}.", trial.smoothing)
    if trial.network == OWN_NETWORK:
        session.settings.own_network = model.network
    session.settings.param.update({key: getattr(trial, key) for key in values} | {"lesson": ""})
    session.settings.apply({"degree": trial.degree})  # a sweep of N gives way to a network
    session.progress.follow({"lesson": ""}, take_settings=False)
    session.work.reopen(run)
    return f"Opened {name}, which goes on from t = {integrator.time:,.6g}. {integrator.doubt}".strip()


def _structure(model: Model) -> tuple[object, ...]:
    return model.populations and vars(model.populations) | {"names": None}, model.forcing and model.forcing.nodes


def _apply_with_network(trial: Settings, values: dict[str, Any], network: Network | None, name: str) -> list[str]:
    """The file's graph counts as one of the page's families only if its settings draw the same graph again."""
    if network is None:
        return trial.apply(values | {"network": ALL_TO_ALL})
    if not trial.apply(values) and trial.model().network == network:
        return []
    check_limits(network, f"the network in {name}")
    trial.own_network = network
    return trial.apply(values | {"network": OWN_NETWORK})
