"""The formulas in use, typeset as MathML, which browsers draw without a script or a download."""

from functools import cache

from latex2mathml.converter import convert
from markupsafe import Markup

from kscore.model import is_noisy

from .snapshot import Snapshot

MODEL = r"\dot{\psi}_i = \omega_i + \frac{K}{N} \sum_j \sin(\psi_j - \psi_i - \lambda)"
NOISE_TERM = r"{} + \sqrt{2D} \, \eta_i(t)"
NOISY_INCOHERENT = r"R(\tau) = e^{-D \tau} \int g(\omega)\, e^{-i \omega \tau} \, d\omega"
NOISY_CLUSTER = r"R(\tau) = \text{the mean of the oscillators' own covariances}"
NOISY_SPECTRA = {
    ("bare", False): r"S = g_D, \text{ which is } g \text{ blurred by the noise}",
    ("response", False): r"S = g_D / |Q|^2",
    ("bare", True): r"S = \text{the oscillators' own noise}",
    ("response", True): r"S = \text{that noise, fed back}",
}
# The paper's R_ps. Only rogues contribute, and for them h(s) is real.
CLUSTER = (
    r"R(\tau) = p \int_{s^2 > 1} \frac{(1 - h^2)^2 \; g(\Omega_\infty + p s)}"
    r"{\exp(i p s \sqrt{1 - s^{-2}}\, \tau) - h^2} \, ds, \quad p = K r_\infty, \quad V = \frac{R(0)}{2}"
)
INCOHERENT = r"R(\tau) = \int g(\omega)\, e^{-i \omega \tau} \, d\omega, \quad V = 1 - \pi/4"
DAIDO = r"R \text{ as in linear response}, \quad V = R(0) - \pi/4"
PSEUDO = r"\tilde{R}(\tau) = \langle \zeta(t)\, \zeta(t + \tau) \rangle = 0"
SPECTRA = {
    ("bare", False): r"S = g",
    ("response", False): r"S = g / |Q|^2",
    ("settled", False): r"S = F \, g / |Q|^2, \quad F = \text{the share that comes round the ring}",
    ("daido", False): r"S = g / |Q|^2",
    ("bare", True): r"S = \Sigma_n S_n",
    ("response", True): r"S = |a_1|^2 P(\nu) + |a_2|^2 P(-\nu), \quad P = \Sigma_n S_n",
    ("settled", True): r"\text{response to } P = F \, S_1 + S_2 + \dots",
}


@cache
def typeset(latex: str) -> Markup:
    """Each part before a \\quad is an element of its own, so that a narrow screen can break the line there."""
    return Markup("".join(convert(part, display="block") for part in latex.split(r"\quad")))


def covariance_formula(snapshot: Snapshot) -> list[tuple[str, Markup]]:
    written = {"bare": CLUSTER if snapshot.clustered else INCOHERENT, "daido": DAIDO}
    if is_noisy(snapshot.model):
        written = {"bare": NOISY_CLUSTER if snapshot.clustered else NOISY_INCOHERENT}
    return [(p.theory, typeset(written[p.theory])) for p in snapshot.drawn if p.theory in written]


def pseudo_formula(snapshot: Snapshot) -> list[tuple[str, Markup]]:
    return (
        [("bare", typeset(PSEUDO))] if snapshot.drawn and not (snapshot.clustered and is_noisy(snapshot.model)) else []
    )


def spectrum_formulas(snapshot: Snapshot) -> list[tuple[str, Markup]]:
    written = NOISY_SPECTRA if is_noisy(snapshot.model) else SPECTRA
    return [(p.theory, typeset(written[p.theory, snapshot.clustered])) for p in snapshot.drawn]
