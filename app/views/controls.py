"""How each setting appears: its text, and a slider range that follows the distribution."""

import math
from fractions import Fraction

from kscore.distributions import Identical, Measured
from kscore.distributions.families import NARROW_WIDE, TWO_PEAK
from kscore.dynamics import Parameter, Unit, has_nodes, largest_coupling, oscillator_of, parameters
from kscore.live.capacity import capacity
from kscore.model import Model
from kscore.networks.families import LATTICE
from kscore.simulation.options import SPLIT

from ..messages import ControlState
from ..state.extras import EXTRAS, POPULATIONS, SETTINGS_OF_EXTRAS, chosen_in
from ..state.networks.choices import (
    ALL_TO_ALL,
    DEGREES,
    OWN_NETWORK,
    RULED_OUT,
    degree_step,
    has_degree,
    highest_degree,
    most_nodes,
)
from ..state.neurons import FIXED, NEURONS
from ..state.settings import DECLARED, OWN, Settings, shape_settings
from .neurons import SLIDER_WORDS

CHOICE_NAMES = {
    TWO_PEAK: "Two peaks",
    NARROW_WIDE: "Narrow + wide",
    OWN: "Your own",
    ALL_TO_ALL: "All-to-all",
    LATTICE: "Square lattice",
    "communities": "Two communities",
    OWN_NETWORK: "Your own",
    **{name: one.symbol if one.absent is None else one.label for name, one in parameters().items()},
    "equiprobable": "Evenly spaced",
    "auto": "Automatic",
    "rk4": "RK4",
    "settled": "Until settled",
}
# A lesson's slider stays where there are rogues, and where a run settles within seconds.
GUIDED_SIZES = 32, 3200


def angle_text(angle: float) -> str:
    share = Fraction(angle / math.pi).limit_denominator(12)
    if not share or abs(float(share) * math.pi - angle) > 1e-12:
        return f"{angle:.4g}"
    factor = {1: "", -1: "−"}.get(share.numerator, str(share.numerator).replace("-", "−"))
    return f"{factor}π" + (f"/{share.denominator}" if share.denominator > 1 else "")


def control_states(settings: Settings, model: Model, thresholds: list[float], guided: bool) -> dict[str, ControlState]:
    states: dict[str, ControlState] = {name: {"value": value} for name, value in settings.values().items()}
    for state in states.values():
        if isinstance(state["value"], float):
            state["text"] = f"{state['value']:.8g}"
    held = own.values_to_hold() if (own := settings.own_in_use) else {}
    for name, one in parameters().items():
        states[name] |= _slider(one, getattr(settings, name), model, held.get(name, 0))
    # The width's range moves only in whole hundreds, so that it never shifts under a drag.
    decade = 2 * round(math.log10(settings.width) / 2)

    top = states["K"]["max"]
    states["K"]["marks"] = [(K / top, f"{K:.3g}") for K in thresholds[:4] if top >= K]
    states["N"] |= _sizes(settings.network, guided)
    states["degree"] |= _degrees(settings)
    states["width"] |= _logarithmic(10.0 ** (decade - 1), 10.0 ** (decade + 1))
    states["speed"] |= {"min": -2, "max": 4, "step": 1, "base": 2}
    states["smoothing"] |= {"min": -2, "max": 2, "step": 0.25, "base": 2}
    for name, step in {"separation": 0.1, "share": 0.01, "narrow": 0.01, "oscillator": 0.5}.items():
        low, high = DECLARED[name].bounds
        states[name] |= {"min": low, "max": high, "step": step}

    chosen = chosen_in(settings.dynamics)
    top_gap = largest_coupling(model.distribution) / 2
    states["between"] |= {"min": 0, "max": 1, "step": 0.01}
    states["gap"] |= _linear(0, top_gap, 80)
    states["dynamics"] |= _menu_of_extras(chosen, has_nodes(model))

    kind = settings.distribution
    measured = isinstance(model.distribution, Measured)
    shown = {
        **{name: name in shape_settings(kind) for name in ("width", "separation", "share", "narrow")},
        **{name: extra in chosen for name, extra in SETTINGS_OF_EXTRAS.items()},
        "gap": POPULATIONS in chosen and kind != OWN,
        "center": kind != OWN,
        "N": not measured and settings.network != OWN_NETWORK,
        "degree": has_degree(settings.network),
        "sampling": not (measured or has_nodes(model)) and kind != Identical.kind,
        "smoothing": measured,
        "there_and_back": settings.sweep != "N",
    }
    for name, visible in shown.items():
        states[name]["hidden"] = not visible
    states["distribution"]["unavailable"] = [] if settings.own else [OWN]
    states["network"]["asks"] = {} if settings.own_network else {OWN_NETWORK: "kscore-ask-network"}
    for name, (value, _, _) in RULED_OUT.items():
        states[name]["unavailable"] = [value] if has_nodes(model) else []
    states["start"]["unavailable"] = [] if POPULATIONS in chosen else [SPLIT]
    states["sweep"]["unavailable"] += [name for name in SETTINGS_OF_EXTRAS if states[name]["hidden"]]
    states["method"]["unavailable"] = ["adler"] if "inertia" in chosen else []
    _suit_neurons(states, settings)
    return states


def _suit_neurons(states: dict[str, ControlState], settings: Settings) -> None:
    are_chosen = settings.dynamics == NEURONS
    reach = float(f"{5 * max(settings.width, 1):.1g}")
    states["excitability"] |= _linear(-reach, reach, 100) | {"hidden": not are_chosen or settings.distribution == OWN}
    for name, words in SLIDER_WORDS.items():
        states[name]["words"] = words if are_chosen else (DECLARED[name].label, DECLARED[name].doc)
    for name in (*FIXED, "corotate"):
        states[name]["hidden"] = are_chosen or states[name].get("hidden", False)
    if are_chosen:
        states["sweep"]["unavailable"] += list(FIXED)
        states["method"]["unavailable"] = ["adler"]


def _menu_of_extras(chosen: list[str], is_on_nodes: bool) -> ControlState:
    """The first entry names what is chosen. Each other adds or removes one."""
    if NEURONS in chosen:
        return {"options": [(NEURONS, "θ-neurons"), ("", "Switch to phase oscillators")], "unavailable": []}
    options = [(",".join(chosen), " + ".join(chosen).capitalize() or "Plain")]
    unavailable = []
    for name, extra in ((name, extra) for name, extra in EXTRAS.items() if name != NEURONS):
        toggled = ",".join(other for other in EXTRAS if (other in chosen) != (other == name))
        noun = extra.noun.removeprefix("a ")
        options.append((toggled, f"Remove the {noun}" if name in chosen else f"Add {extra.noun}"))
        unavailable += [toggled] if name == POPULATIONS and is_on_nodes else []
    return {"options": [*options, (NEURONS, "Switch to θ-neurons")], "unavailable": unavailable}


def _slider(one: Parameter, value: float, model: Model, held: float) -> ControlState:
    """With room to move beyond `held`, a value that came with the frequencies."""
    low, high = oscillator_of(model).span(model, one)
    if one.unit == Unit.ANGLE:
        widest = round(math.degrees(high)) if abs(held) <= high else 180
        return {"min": -widest, "max": widest, "step": 1, "degrees": True, "text": angle_text(value)}
    return _linear(low, max(high, float(f"{1.5 * held:.2g}")) if held else high, one.divisions)


def _linear(low: float, high: float, divisions: int) -> ControlState:
    """A slider counts its steps from its lower end, so that has to be a round number."""
    decimals = -math.floor(math.log10(max(high - low, 1e-12 * abs(high)) / divisions))
    return {"min": round(low, decimals), "max": high, "step": 10.0**-decimals}


def _sizes(network: str, guided: bool) -> ControlState:
    most = capacity().N if network == ALL_TO_ALL else most_nodes()
    if network == LATTICE:
        return {"min": 2, "max": math.isqrt(most), "step": 1, "squared": True}
    low, high = (GUIDED_SIZES[0], min(GUIDED_SIZES[1], most)) if guided else (2, most)
    state = _logarithmic(low, high) | {"whole": True}
    if float(f"{10 ** (state['max'] + state['step']):.2g}") == high:  # the slider rounds to two digits
        state["max"] = round(state["max"] + state["step"], 2)
    return state


def _degrees(settings: Settings) -> ControlState:
    step = degree_step(settings.network)
    return {"min": DEGREES[0], "max": highest_degree(settings.N), "step": step}


def _logarithmic(low: float, high: float) -> ControlState:
    lowest, highest = math.floor(20 * math.log10(low)) / 20, math.floor(20 * math.log10(high) + 1e-9) / 20
    return {"min": lowest, "max": highest, "step": 0.05, "base": 10}
