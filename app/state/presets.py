"""One-click cases. Whatever a preset leaves out returns to its default."""

from .settings import DEFAULTS, Settings

CIRCADIAN = {"K": "0.03", "lam": "0", "center": "0.26", "width": "0.01", "noise": "0.002"}
IDENTICAL = {"distribution": "identical"}
# How many twists remain is a matter of chance. This seed leaves three.
TWISTED = {"K": "8", "lam": "0.05", "noise": "0.02", "N": "200", "network": "ring", "degree": "4", "seed": "7"}
INERTIAL = {"K": "3", "lam": "0", "N": "500", "noise": "0.05", "inertia": "4"}
PRESETS: dict[str, dict[str, str]] = {
    "Paper: strong cluster, K = 6": {"K": "6"},
    "Paper: incoherent, K = 0.5": {"K": "0.5"},
    "Paper: histograms, K = 3": {"K": "3", "tab": "gaussianity"},
    "Paper: six rogues, N = 50": {"K": "4", "N": "50", "tab": "gaussianity"},
    "Paper: phase diffusion, K = 2": {"K": "2", "tab": "diffusion"},
    "Paper: Daido's theory, K = 1": {"K": "1", "all_theories": "1"},
    "Paper: triangular": {"K": "1.5", "distribution": "triangular"},
    "Paper: Lorentzian": {"K": "6", "distribution": "lorentzian"},
    "Classic Kuramoto, λ = 0": {"K": "2.2", "lam": "0"},
    "Hysteresis": {
        "K": "1.75",
        "lam": "0.8",
        "distribution": "narrow-wide",
        "N": "3000",
        "start": "aligned",
        "tab": "sweeps",
        "there_and_back": "1",
        "points": str(DEFAULTS["points"]),
    },
    "Two peaks, swinging r": {"K": "2.2", "lam": "0", "distribution": "two-peak", "width": "0.5"},
    "Hysteresis with inertia": INERTIAL | {"tab": "sweeps", "there_and_back": "1", "points": str(DEFAULTS["points"])},
    "Entrained by a drive": {
        "K": "3",
        "lam": "0",
        "noise": "0.1",
        "forcing_strength": "0.5",
        "forcing_frequency": "0.3",
    },
    "Chimera": IDENTICAL | {"K": "4", "lam": "1.47", "N": "400", "dynamics": "populations", "start": "split"},
    "θ-neurons": {"K": "2", "lam": "0", "dynamics": "neurons", "excitability": "-1"},
    "Circadian cells, rad/h": CIRCADIAN,
    "Power grid, rad/s": {"K": "0.4", "center": "314", "width": "0.1"},
    "Network: random, with its prediction": {"K": "3", "lam": "0", "N": "500", "noise": "0.2", "network": "random"},
    "Network: a twisted ring": IDENTICAL | TWISTED,
    "Network: spirals on a lattice": IDENTICAL | {"K": "4", "lam": "0.4", "N": "2500", "network": "lattice"},
}


def is_circadian(settings: Settings) -> bool:
    """The story stays for as long as the frequencies are those cells', whatever is done to K or the noise."""
    cells = float(CIRCADIAN["center"]), float(CIRCADIAN["width"]), "gaussian"
    return (settings.center, settings.width, settings.distribution) == cells
