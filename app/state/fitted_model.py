"""From a fit to the sliders."""

from dataclasses import dataclass

from kscore.errors import InputError
from kscore.files.frequencies.matching import Mismatch, Names
from kscore.simulation.options import AUTO

from .fits import VisitorFit
from .networks.choices import ALL_TO_ALL
from .networks.pairing import NamedFrequencies, on_nodes
from .own_frequencies import OwnFrequencies
from .session import Session
from .settings import OWN, Settings

WITH_A_FIT = {"distribution": OWN, "network": ALL_TO_ALL, "dt": None, "method": AUTO, "smoothing": 1, "lesson": ""}
CAUTIONS = {
    "misfit": "Misfit: the model does not describe the recording, so the fitted values are effective at best.",
    "uncertain": "The recording does not determine K well.",
}
UNCOUPLED = "No coupling was detected, so K and λ were set to 0."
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
    own: OwnFrequencies = _frequencies_of(session.finished_fit())
    changes = {**WITH_A_FIT, **own.values_to_hold()}
    trial = Settings()
    settings = session.settings
    remarks = []
    trial.own = own
    if complaints := trial.apply(changes):
        raise InputError(f"The page cannot run the fitted model: use another unit of time. {' '.join(complaints)}")
    try:
        own = on_nodes(own, settings.own_network)[0] if settings.own_network else own
    except Mismatch:
        settings.forget_network()
        remarks = [FORGOTTEN]
    settings.own = own
    session.change(changes, restart=True)
    session.complaints += remarks


def _frequencies_of(fit: VisitorFit) -> FittedFrequencies:
    summary = fit.summary
    model = summary.model
    if model is None:
        raise InputError("This recording does not determine a model.")
    origin = f"Fitted to {fit.source}." + (f" Rates are per {summary.time_unit}." if summary.time_unit else "")
    caution = " ".join(filter(None, [CAUTIONS.get(summary.verdict), "" if model.K else UNCOUPLED]))
    K, lam, noise = (float(f"{value:.4g}") for value in (model.K, model.lam, model.noise))
    names = [Names("name", summary.names, is_first=True)]
    return FittedFrequencies(model.distribution, origin, caution=caution, names=names, K=K, lam=lam, noise=noise)
