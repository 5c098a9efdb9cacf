"""The page's words that differ with noise, and for neurons."""

from kscore.dynamics import has_spikes
from kscore.model import Model

NOISELESS = {"locked": "Fully locked", "at rest": "nothing fluctuates", "shaken": "", "Adler": ""}
NOISY = {
    "locked": "All locked",
    "at rest": "only the noise shakes them",
    "shaken": ", as does the noise",
    "Adler": " The Adler solution leaves the noise out.",
}
OSCILLATORS = {"g": "Natural frequencies", "ω": "ω", "held": "locked", "free": "rogue"}
NEURONS = {"g": "Excitabilities", "ω": "η", "held": "resting", "free": "spiking"}


def words_for(model: Model) -> dict[str, str]:
    return (NOISY if model.noise else NOISELESS) | (NEURONS if has_spikes(model) else OSCILLATORS)
