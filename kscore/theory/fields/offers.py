"""This theory's predictions and reasons, in words and formulas."""

from kscore.theory.base import Offer

_OWN = r"R(\tau) = \text{the mean of the oscillators' own covariances in a constant field}"
_NOISE = r"S = \text{the oscillators' own noise}"
_LOOP = r"\delta Z = (1 - \chi M)^{-1} \times \text{that noise}"
_RING = r"\text{the response to the share of it that comes round the ring}"
_PSEUDO = r"\tilde{R}(\tau) = \langle \zeta(t)\, \zeta(t + \tau) \rangle"
_CONSTANT = {"covariance": (_OWN, _OWN), "pseudo": (_PSEUDO, _PSEUDO), "spectrum": (_NOISE, _NOISE)}
_BARE = Offer("paper’s method", "a constant field, carried over", "the paper's method: a constant field", _CONSTANT)
NOISELESS = {
    "bare": _BARE,
    "response": Offer("linear response", "random ω, or a young run", "linear response", {"spectrum": (_LOOP, _LOOP)}),
    "settled": Offer("settled", "our ring model, at this N and age", "our ring model", {"spectrum": (_RING, _RING)}),
}
NOISY = {"bare": _BARE, "response": NOISELESS["response"]._replace(note="with noise, at any age")}

FEEDBACK = "The paper's method holds the fields constant, but their fluctuations act back on the oscillators."
NO_DIFFUSION = "Phase diffusion is predicted only for the plain model with noise."
ABOVE_ONSET = "With inertia, the theory covers only incoherence, which is unstable here. The measurement still holds."
MAY_PERSIST = "With inertia, a cluster can last far below the onset, and no theory here covers it."
NOT_ENTRAINED = (
    "No state that keeps pace with the drive is stable, so r beats or swings. V then grows with N, and the theory "
    "predicts nothing."
)
BY_THE_START = (
    "Identical oscillators that do not lock keep a trace of how they started, which decides their fluctuations. Add "
    "noise or a width to get a predicted V."
)
