"""The two predictions with noise, in words and formulas. The paper has no noise, so its method goes by another name."""

from kscore.theory.base import Offer

INCOHERENT = r"R(\tau) = e^{-D \tau} \int g(\omega)\, e^{-i \omega \tau} \, d\omega"
CLUSTER = r"R(\tau) = \text{the mean of the oscillators' own covariances}"
PSEUDO = r"\tilde{R}(\tau) = \langle \zeta(t)\, \zeta(t + \tau) \rangle = 0"
SPECTRA = r"S = g_D, \text{ which is } g \text{ blurred by the noise}", r"S = \text{the oscillators' own noise}"
CONSTANT_FIELD = {"covariance": (INCOHERENT, CLUSTER), "pseudo": (PSEUDO, ""), "spectrum": SPECTRA}
RESPONSE = {"spectrum": (r"S = g_D / |Q|^2", r"S = \text{that noise, fed back}")}
OFFERS = {
    "bare": Offer("constant field", "no feedback, carried over to noise", "a constant field", CONSTANT_FIELD),
    "response": Offer("linear response", "with noise, at any age", "linear response", RESPONSE),
}
NOT_OFFERED = {
    "settled": "Noise erases the echoes by which a run settles, so there is no settled theory with it: use response.",
    "daido": "Daido's theory is one of oscillators without noise: use response.",
}
