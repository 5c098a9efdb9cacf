"""The one place that picks a theory for a model."""

from dataclasses import replace

from kscore.distributions import Measured, measured_without_warning
from kscore.dynamics import AllToAll, InPopulations, has_nodes, refusal
from kscore.errors import InputError
from kscore.model import LARGEST_N, Model, check_model, drawn_frequencies, is_noisy
from kscore.support import Floats
from kscore.theory.base import DRAW, DRAW_OFFER, NoTheory, Offer, Theory
from kscore.theory.draw.system import Draw
from kscore.theory.draw.theory import DrawTheory
from kscore.theory.fields.theory import FieldTheory
from kscore.theory.network.theory import NetworkTheory
from kscore.theory.neurons.theory import NeuronTheory
from kscore.theory.noiseless.identical import NoiselessIdenticalTheory
from kscore.theory.noiseless.theory import NoiselessTheory
from kscore.theory.noisy.theory import NoisyIdenticalTheory, NoisyTheory


def theory_of(model: Model, draw: Draw | None = None) -> Theory:
    """`draw` has the frequencies of a run, from `planned_draw` or `given_draw`."""
    check_model(model)
    if draw:
        return DrawTheory(model, theory_of(model), draw)
    if not refusal(model, NetworkTheory.supports):
        return NetworkTheory(model, theory_of(replace(model, network=None)))
    if not refusal(model, NeuronTheory.supports):
        return NeuronTheory(model)
    kind: type[Theory]
    if not model.distribution.width:
        kind = NoisyIdenticalTheory if is_noisy(model) else NoiselessIdenticalTheory
    else:
        kind = NoisyTheory if is_noisy(model) else NoiselessTheory
    if not refusal(model, kind.supports):
        return kind(model)
    if FieldTheory.covers(model):
        return FieldTheory(model)
    return NoTheory(
        model, f"There is no theory for {_uncovered(model)}. The simulation and its measurements still hold."
    )


def _uncovered(model: Model) -> str:
    """The parts that no theory has, or else the combination."""
    lacking = refusal(model, {*FieldTheory.supports, *NetworkTheory.supports})
    if lacking or not (has_nodes(model) or model.inertia):
        return lacking or "a drive of single oscillators"
    others = refusal(model, {*NetworkTheory.supports, AllToAll, InPopulations})
    return f"{others} on a network" if has_nodes(model) else f"{others} together"


def offer_of(model: Model, name: str) -> Offer:
    return DRAW_OFFER if name == DRAW else theory_of(model).offers[name]


def planned_draw(model: Model, N: int | None, sampling: str, seed: int | None) -> Draw | None:
    """The frequencies that a run will have, if they are measured, or random with a known seed."""
    g = model.distribution
    if isinstance(g, Measured):
        return (
            Draw(g, g.center) if N in (None, g.frequencies.size) and not refusal(model, DrawTheory.supports) else None
        )
    if sampling != "random" or seed is None or N is None or N > LARGEST_N:
        return None
    return given_draw(model, drawn_frequencies(g, N, sampling, seed), g.center)


def given_draw(model: Model, frequencies: Floats, frame: float) -> Draw | None:
    """None where another theory covers the frequencies as they are, or where they have no width to compute with."""
    if refusal(model, DrawTheory.supports) or not model.distribution.width:
        return None
    try:
        return Draw(measured_without_warning(frequencies), frame)
    except InputError:
        return None
