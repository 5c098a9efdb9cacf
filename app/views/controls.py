"""How each setting appears: its text, and a slider range that follows the distribution."""

import math
from fractions import Fraction

from kscore.distributions import Identical, Measured
from kscore.distributions.families import NARROW_WIDE, TWO_PEAK
from kscore.live.capacity import capacity
from kscore.model import Model, largest_coupling, largest_noise
from kscore.theory import theory_of

from ..messages import ControlState
from ..state.settings import DECLARED, OWN, Settings

CHOICE_NAMES = {
    TWO_PEAK: "Two peaks",
    NARROW_WIDE: "Narrow + wide",
    OWN: "Your own",
    "lam": "λ",
    "equiprobable": "Evenly spaced",
    "noise": "Noise D",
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


def control_states(settings: Settings, model: Model, guided: bool) -> dict[str, ControlState]:
    states: dict[str, ControlState] = {name: {"value": value} for name, value in settings.values().items()}
    for state in states.values():
        if isinstance(state["value"], float):
            state["text"] = f"{state['value']:.8g}"
    top, thresholds = largest_coupling(model.distribution), theory_of(model).known_thresholds()
    # The width's range moves only in whole hundreds, so that it never shifts under a drag.
    decade = 2 * round(math.log10(settings.width) / 2)

    states["K"] |= {"min": 0, "max": top, "step": 10.0 ** math.floor(math.log10(top / 120))}
    states["K"]["marks"] = [(K / top, f"{K:.3g}") for K in thresholds[:4] if top >= K]
    states["lam"] |= {"min": -90, "max": 90, "step": 1, "degrees": True, "text": angle_text(settings.lam)}
    sizes = GUIDED_SIZES if guided and GUIDED_SIZES[1] < capacity().N else (2, capacity().N)
    states["N"] |= _logarithmic(*sizes) | {"whole": True}
    loudest = largest_noise(model.distribution)
    states["noise"] |= {"min": 0, "max": loudest, "step": 10.0 ** math.floor(math.log10(loudest / 50))}
    states["width"] |= _logarithmic(10.0 ** (decade - 1), 10.0 ** (decade + 1))
    states["speed"] |= {"min": -2, "max": 4, "step": 1, "base": 2}
    states["smoothing"] |= {"min": -2, "max": 2, "step": 0.25, "base": 2}
    for name, step in {"separation": 0.1, "share": 0.01, "narrow": 0.01, "oscillator": 0.5}.items():
        low, high = DECLARED[name].bounds
        states[name] |= {"min": low, "max": high, "step": step}

    kind, measured = settings.distribution, isinstance(model.distribution, Measured)
    shown = {
        "width": kind not in (OWN, Identical.kind),
        "center": kind != OWN,
        "N": not measured,
        "sampling": not measured and kind != Identical.kind,
        "smoothing": measured,
        "separation": kind == TWO_PEAK,
        "share": kind == NARROW_WIDE,
        "narrow": kind == NARROW_WIDE,
        "there_and_back": settings.sweep != "N",
    }
    for name, visible in shown.items():
        states[name]["hidden"] = not visible
    states["distribution"]["unavailable"] = [] if settings.own else [OWN]
    return states


def _logarithmic(low: float, high: float) -> ControlState:
    lowest, highest = math.floor(20 * math.log10(low)) / 20, math.floor(20 * math.log10(high) + 1e-9) / 20
    return {"min": lowest, "max": highest, "step": 0.05, "base": 10}
