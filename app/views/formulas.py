"""The formulas in use, typeset as MathML, which browsers draw without a script or a download."""

from functools import cache

from latex2mathml.converter import convert
from markupsafe import Markup

from kscore.dynamics import has_nodes, has_spikes, longest_delay_of, reference_of
from kscore.model import Model

from . import neurons
from .snapshot import Snapshot


@cache
def typeset(latex: str) -> Markup:
    """Each part before a \\quad is an element of its own, so that a narrow screen can break the line there."""
    return Markup("".join(convert(part, display="block") for part in latex.split(r"\quad") if part))


def formulas_of(snapshot: Snapshot, quantity: str) -> list[tuple[str, Markup]]:
    """Those of the curves drawn, each with the name of its theory."""
    offers = snapshot.comparison.theory.offers
    found = {p.theory: offers[p.theory].formulas.get(quantity, ("", ""))[snapshot.clustered] for p in snapshot.drawn}
    return [(name, typeset(latex)) for name, latex in found.items() if latex]


def equation_of(model: Model) -> Markup:
    """The one that runs. A line may break before each term."""
    if has_spikes(model):
        return typeset(neurons.EQUATION)
    felt = r"\psi_j"
    if model.delay:
        felt += r"(t - \tau)" if longest_delay_of(model) == model.delay else r"(t - \tau_{ij})"
    pull = rf"\sin({felt} - \psi_i - \lambda)"
    weights = r"\frac{2K}{N} \sum_j c_{ij}" if model.populations else r"\frac{K}{N} \sum_j"
    weights = r"\frac{K}{\langle k \rangle} \sum_j A_{ij}" if has_nodes(model) else weights
    is_long = model.delay or model.inertia or model.populations
    terms = {
        r"m \ddot{\psi}_i + ": model.inertia,
        r"\dot{\psi}_i = \omega_i": True,
        r"\quad {}": is_long,
        rf" + {weights} {pull}": True,
        r"\quad {} + F \sin(\sigma t + \varphi - \psi_i)": reference_of(model),
        r"\quad {} + \sqrt{2D} \, \eta_i(t)": model.noise,
        r"\quad c_{ij} = 1 - b \text{ within, } b \text{ across}": model.populations,
    }
    return typeset("".join(term for term, is_there in terms.items() if is_there))
