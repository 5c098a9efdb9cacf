"""From a recording to the sliders: its fitted model, or its observed frequencies alone."""

from dataclasses import dataclass
from typing import Any

from kscore.distributions import measured_without_warning
from kscore.errors import InputError
from kscore.files.frequencies.matching import Mismatch, Names
from kscore.simulation.options import AUTO

from .fits import VisitorFit
from .networks.choices import ALL_TO_ALL
from .networks.pairing import NamedFrequencies, on_nodes
from .own_frequencies import OwnFrequencies
from .session import Session
from .settings import OWN, Settings

WITH_A_RECORDING: dict[str, Any] = {
    "distribution": OWN,
    "network": ALL_TO_ALL,
    "dynamics": "",
    "dt": None,
    "method": AUTO,
    "smoothing": 1,
    "lesson": "",
}
CAUTIONS = {
    "misfit": "Misfit: the model does not describe the recording, so the fitted values are effective at best.",
    "uncertain": "The recording does not determine K well.",
}
UNCOUPLED = "No coupling was detected, so K and λ were set to 0."
DRAWN_TOGETHER = "Any coupling in the recording has drawn these frequencies together, so the natural ones spread more."
FORGOTTEN = "The network that you loaded before does not fit these channels, and was forgotten."


@dataclass(eq=False)
class FittedFrequencies(NamedFrequencies):
    """They bring their own K, λ and noise, which hold however strong they are beside the frequencies' spread."""

    K: float = 0.0
    lam: float = 0.0
    noise: float = 0.0

    def suited_values(self, K: float, noise: float) -> dict[str, float]:
        return self.values_to_hold()

    def values_to_hold(self) -> dict[str, float]:
        return {"K": self.K, "lam": self.lam, "noise": self.noise}


def use_fitted_model(session: Session) -> None:
    own = _frequencies_of(session.finished_fit())
    _use(session, own, own.values_to_hold(), "the fitted model")


def use_observed_frequencies(session: Session) -> None:
    found = session.present_description()
    g = measured_without_warning(found.frequencies)
    origin = f"Observed in {found.source}.{_unit_of_rates(found.time_unit)}"
    own = NamedFrequencies(g, origin, caution=DRAWN_TOGETHER, names=[Names("name", found.names, is_first=True)])
    _use(session, own, own.suited_values(session.settings.K, session.settings.noise), "these frequencies")


def _use(session: Session, own: OwnFrequencies, values: dict[str, float], name: str) -> None:
    changes = WITH_A_RECORDING | values
    trial = Settings()
    settings = session.settings
    remarks = []
    trial.own = own
    if complaints := trial.apply(changes):
        raise InputError(f"The page cannot run {name}: use another unit of time. {' '.join(complaints)}")
    try:
        own = on_nodes(own, settings.own_network)[0] if settings.own_network else own
    except Mismatch:
        settings.forget_network()
        remarks = [FORGOTTEN]
    settings.own = own
    session.change(changes, restart=True)
    session.complaints += remarks


def _unit_of_rates(unit: str) -> str:
    return f" Rates are per {unit}." if unit else ""


def _frequencies_of(fit: VisitorFit) -> FittedFrequencies:
    summary = fit.summary
    model = summary.model
    if model is None:
        raise InputError("This recording does not determine a model.")
    origin = f"Fitted to {fit.source}.{_unit_of_rates(summary.time_unit)}"
    caution = " ".join(filter(None, [CAUTIONS.get(summary.verdict), "" if model.K else UNCOUPLED]))
    K, lam, noise = (float(f"{value:.4g}") for value in (model.K, model.lam, model.noise))
    names = [Names("name", summary.names, is_first=True)]
    return FittedFrequencies(model.distribution, origin, caution=caution, names=names, K=K, lam=lam, noise=noise)
