"""What θ-neurons do to the other settings. They are one of the choices of the control "Dynamics"."""

from collections.abc import Collection, Mapping
from typing import Any

from kscore.dynamics import has_spikes, parameters
from kscore.files.notation import parse_number
from kscore.model import Model
from kscore.simulation.options import AUTO

from .networks.choices import ALL_TO_ALL, Adjustment

NEURONS = "neurons"
# For each setting, the only value that neurons allow, and why.
FIXED = {
    "lam": (0.0, "Neurons have no phase lag, so λ is 0."),
    "noise": (0.0, "These neurons have no noise, so D is 0."),
    "network": (ALL_TO_ALL, "Neurons share one pulse, so the coupling is all-to-all."),
    "center": (0.0, "For neurons, the setting excitability takes the place of center."),
}
ALONE = "Neurons cannot have a delay, a drive, inertia or a second population, so those are left out."


def adjustments(
    values: Mapping[str, Any], are_chosen: bool, were: bool, given: Collection[str]
) -> dict[str, Adjustment]:
    """Only a value that was asked for just now needs a reason."""
    if not are_chosen:
        usual_lag = parse_number("lam", parameters()["lam"].usual)
        return {"lam": Adjustment(usual_lag)} if were and "lam" not in given else {}
    found = {name: Adjustment(x, why * (name in given)) for name, (x, why) in FIXED.items() if values[name] != x}
    if values["method"] == "adler":
        found["method"] = Adjustment(AUTO, "The Adler method cannot follow neurons, so Method is Automatic.")
    return found | ({"sweep": Adjustment("K")} if values["sweep"] not in ("K", "N") else {})


def settings_of_neurons(model: Model) -> dict[str, Any]:
    return {"dynamics": NEURONS, "excitability": model.distribution.center, "center": 0.0} if has_spikes(model) else {}


def facts_of_neurons(values: Mapping[str, Any]) -> list[str]:
    return [f"θ-neurons, η₀ = {values['excitability']:.4g}"] if values["dynamics"] == NEURONS else []
