"""The two predictions on a network, in words. They cover V, mean r and each node's coherence, but not ζ."""

from kscore.theory.base import Offer

OFFERS = {
    "bare": Offer("constant fields", "on this network, with no feedback", "constant fields on this network", {}),
    "response": Offer("linear response", "our theory of this network", "our linear response on this network", {}),
}
NOT_OFFERED = {
    "settled": "The settled theory is one of all-to-all coupling: on a network, use response.",
    "daido": "Daido's theory is one of all-to-all coupling: on a network, use response.",
}
NO_ZETA = "On a network the theory gives V, mean r and each node's coherence, but not R(τ) or the spectrum."
NO_DIFFUSION = "On a network the theory does not give the diffusion of the phase. A measurement does."
