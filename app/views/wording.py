"""The page's words that differ with noise."""

from kscore.model import Model

NOISELESS = {"locked": "Fully locked", "at rest": "nothing fluctuates", "shaken": "", "Adler": ""}
NOISY = {
    "locked": "All locked",
    "at rest": "only the noise shakes them",
    "shaken": ", as does the noise",
    "Adler": " The Adler solution leaves the noise out.",
}


def words_for(model: Model) -> dict[str, str]:
    return NOISY if model.noise else NOISELESS
