"""The ranges of K and of the noise that suit a distribution."""

from contextlib import suppress
from dataclasses import replace

from kscore.distributions import Distribution
from kscore.dynamics import has_band, largest_coupling, largest_noise
from kscore.errors import TheoryError
from kscore.model import Model, frequency_scale
from kscore.theory import expected_rogues, mean_field, theory_of

LITTLE_NOISE = 0.1  # widths


def coupling_with_rogues(model: Model, N: int, sampling: str) -> float | None:
    """A lower K at which a good share of the oscillators drift, for a population that is fully locked."""
    for onset in theory_of(model).known_thresholds()[-1:] if has_band(model) else []:
        for multiple in 1.5, 1.25, 1.1, 0.8:
            lower = replace(model, K=float(f"{multiple * onset:.2g}"))
            with suppress(TheoryError):
                if lower.K < model.K and expected_rogues(lower, mean_field(lower), N, sampling) >= 0.1 * N:
                    return lower.K
    return None


def little_noise(model: Model) -> float:
    return float(f"{LITTLE_NOISE * frequency_scale(model):.1g}")


def fitting_coupling(K: float, g: Distribution) -> float:
    """In other units the old K means nothing, so it moves to a value past the onset."""
    top = largest_coupling(g)
    return K if 0.1 * top <= K <= top else float(f"{0.4 * top:.3g}")


def fitting_noise(noise: float, g: Distribution) -> float:
    """A noise that would drown these frequencies is switched off."""
    return noise if noise <= 2 * largest_noise(g) else 0.0


def suited_values(K: float, noise: float, g: Distribution) -> dict[str, float]:
    return {"K": fitting_coupling(K, g), "noise": fitting_noise(noise, g)}
