"""The four predictions without noise, in words and formulas."""

from kscore.theory.base import Offer

INCOHERENT = r"R(\tau) = \int g(\omega)\, e^{-i \omega \tau} \, d\omega, \quad V = 1 - \pi/4"
# The paper's R_ps. Only rogues contribute, and for them h(s) is real.
CLUSTER = (
    r"R(\tau) = p \int_{s^2 > 1} \frac{(1 - h^2)^2 \; g(\Omega_\infty + p s)}"
    r"{\exp(i p s \sqrt{1 - s^{-2}}\, \tau) - h^2} \, ds, \quad p = K r_\infty, \quad V = \frac{R(0)}{2}"
)
PSEUDO = r"\tilde{R}(\tau) = \langle \zeta(t)\, \zeta(t + \tau) \rangle = 0"
PAPER = {"covariance": (INCOHERENT, CLUSTER), "pseudo": (PSEUDO, PSEUDO), "spectrum": ("S = g", r"S = \Sigma_n S_n")}
RESPONSE = r"S = g / |Q|^2", r"S = |a_1|^2 P(\nu) + |a_2|^2 P(-\nu), \quad P = \Sigma_n S_n"
RING = r"S = F \, g / |Q|^2, \quad F = \text{the share that comes round the ring}"
SETTLED = {"spectrum": (RING, r"\text{response to } P = F \, S_1 + S_2 + \dots")}
DAIDO = {"covariance": (r"R \text{ as in linear response}, \quad V = R(0) - \pi/4", ""), "spectrum": RESPONSE}
OFFERS = {
    "bare": Offer("paper", "Omel’chenko & Gottwald", "Omel'chenko and Gottwald", PAPER),
    "response": Offer("linear response", "random ω, or a young run", "linear response", {"spectrum": RESPONSE}),
    "settled": Offer("settled", "our ring model, at this N and age", "our ring model, N and t → ∞", SETTLED),
    "daido": Offer("Daido", "as the paper writes it", "Daido", DAIDO),
}
