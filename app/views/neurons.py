"""The page's words for θ-neurons."""

from kscore.live.stages import Destination, Stage

from .markup import fragment

SLIDER_WORDS = {
    "K": ("Synaptic strength K", "How strongly the common pulse excites each neuron. Below 0, it inhibits."),
    "N": ("Neurons N", "Fluctuations shrink like 1/√N."),
    "width": ("Spread of η", "σ, γ or the half-width of the excitabilities."),
    "distribution": ("Excitabilities", "How the neurons' own inputs η are spread."),
}
EQUATION = (
    r"\dot{\theta}_i = 1 - \cos\theta_i \quad {} + (1 + \cos\theta_i) I_i, \;"
    r"\quad I_i = \eta_i + K (1 - \mathrm{Re}\, Z)"
)
ALL_REST = "Every neuron rests, so nothing fluctuates. Raise the excitability to make some spike."
NO_DIFFUSION = "Neurons spike at a fixed angle, so Z has no free phase that could wander."
RHYTHM = "A collective rhythm", "Many neurons spike together, so Z keeps swinging."
SETTLING = "Settling", "The filled dots are the neurons whose input is too low for a spike at this moment."


def headlines_of_neurons(N: int, destination: Destination) -> dict[Stage, str]:
    resting = 0 if destination.locked is None else int(destination.locked.sum())
    spiking = f"{N - resting:,} of the {N:,}" if resting else f"All {N:,}"
    steady = "Steady firing", f"{spiking} neurons spike, each at its own rate."
    words = {
        Stage.DRIVEN: SETTLING,
        Stage.CATCHING_UP: SETTLING,
        Stage.ENTRAINED: ("At rest", "No neuron has enough input to spike.") if resting == N else steady,
        Stage.BEATING: RHYTHM,
        Stage.UNMOVED: RHYTHM,
    }
    return {stage: fragment("state", *sentences) for stage, sentences in words.items()}
