"""The formulas in use, typeset as MathML, which browsers draw without a script or a download."""

from functools import cache

from latex2mathml.converter import convert
from markupsafe import Markup

from .snapshot import Snapshot

MODEL = r"\dot{\psi}_i = \omega_i + \frac{K}{N} \sum_j \sin(\psi_j - \psi_i - \lambda)"
NETWORK_MODEL = r"\dot{\psi}_i = \omega_i + \frac{K}{\langle k \rangle} \sum_j A_{ij} \sin(\psi_j - \psi_i - \lambda)"


@cache
def typeset(latex: str) -> Markup:
    """Each part before a \\quad is an element of its own, so that a narrow screen can break the line there."""
    return Markup("".join(convert(part, display="block") for part in latex.split(r"\quad") if part))


def formulas_of(snapshot: Snapshot, quantity: str) -> list[tuple[str, Markup]]:
    """Those of the curves drawn, each with the name of its theory."""
    offers = snapshot.comparison.theory.offers
    found = {p.theory: offers[p.theory].formulas.get(quantity, ("", ""))[snapshot.clustered] for p in snapshot.drawn}
    return [(name, typeset(latex)) for name, latex in found.items() if latex]
