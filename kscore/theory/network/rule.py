"""Where the theory of a network holds. Each check raises a TheoryError that says what fails, and what would help.

The bounds come from simulations, and `python -m benchmarks.network_cautions` tests them.
"""

import numpy as np

from kscore.errors import TheoryError
from kscore.model import Model, frequency_scale, radians_hint
from kscore.theory.base import Theory
from kscore.theory.network.placement import follows_the_graph
from kscore.theory.network.wiring import Wiring

MOST_NODES, MOST_WEIGHTS = 20_000, 1_000_000
MOST_NODES_BELOW = 2_000  # every pair of them is stored
# In widths.
LEAST_NOISE, LARGEST_NOISE, LARGEST_K = 0.05, 100, 100
LARGEST_LOOP_SHIFT = 0.25
LARGEST_LAG = 1.3
CONNECTED_SHARE = 0.9
BELOW, FAR_ABOVE = 0.8, 1.5  # K/K_crit
NEIGHBOURS_BELOW = 9  # times x³/(1 − x), where x = K/K_crit
LARGEST_POWER = 0.03  # R(0)/N
SMALLEST_GAP = 0.15
FEWEST_NODES_ABOVE = 50  # times tan² λ, where that is above 1
LARGEST_ECHO = 0.15  # of the gap
LARGEST_SPREAD = 0.02  # var r / r²
NEIGHBOURS_FOR_R, NEIGHBOURS_WITH_LAG = 20, 10  # the second over cos² λ
SMALLEST_R_ALONE = 0.6
NEIGHBOURS_FOR_ONSET = 8
ROUNDING = 1 - 1e-9


def check_size(nodes: int, weights: int) -> None:
    if nodes > MOST_NODES or weights > MOST_WEIGHTS:
        raise TheoryError(
            f"The theory covers networks of up to {MOST_NODES:,} nodes and {MOST_WEIGHTS:,} weights, where an "
            f"undirected edge counts twice. This one has {nodes:,} and {weights:,}. It can still be simulated."
        )


def check_parameters(model: Model) -> None:
    unit = frequency_scale(model)
    if not 0 <= model.K <= LARGEST_K * unit:
        raise TheoryError(f"On a network the theory covers K from 0 to {LARGEST_K * unit:.3g}, and K = {model.K:g}.")
    if abs(model.lam) > LARGEST_LAG:
        raise TheoryError(
            f"On a network the theory covers |λ| up to {LARGEST_LAG}, and λ = {model.lam:g}.{radians_hint(model.lam)}"
        )
    if model.noise > LARGEST_NOISE * unit:
        raise TheoryError(f"On a network the theory covers noise up to {LARGEST_NOISE * unit:.3g}: use less.")


def check_signs(wiring: Wiring) -> None:
    if wiring.has_negative_weights:
        raise TheoryError("Some weights are negative, and the theory covers only networks whose edges all attract.")


def check_graph(model: Model, wiring: Wiring) -> None:
    """What K_crit rests on."""
    check_signs(wiring)
    if wiring.connected.size < CONNECTED_SHARE * wiring.N:
        raise TheoryError(_in_pieces(wiring, f"The theory needs {CONNECTED_SHARE:.0%} of them to"))
    if follows_the_graph(model, wiring):
        raise TheoryError(
            "The frequencies follow the network: they go with a node's degree, or with those of its neighbours. "
            "The theory finds the onset only for frequencies that are placed at random, so shuffling them would help."
        )


def check_loops(model: Model, wiring: Wiring) -> None:
    if model.K * abs(np.sin(model.lam)) * wiring.loops.std() > LARGEST_LOOP_SHIFT * frequency_scale(model):
        raise TheoryError(
            "With a phase lag, these unequal self-loops shift the frequencies so much that the onset is unknown. "
            "Remove them, and subtract each shift, K A_ii sin λ / ⟨k⟩, from its node's frequency."
        )


def has_noise(model: Model) -> bool:
    return model.noise >= ROUNDING * LEAST_NOISE * frequency_scale(model)


def check_noise(model: Model) -> None:
    if not has_noise(model):
        least = LEAST_NOISE * frequency_scale(model)
        raise TheoryError(f"On a network, V is predicted only with noise: raise it to {least:.3g} or more.")


def check_distance(model: Model, thresholds: list[float]) -> None:
    if BELOW * thresholds[0] < model.K <= thresholds[-1]:
        raise TheoryError(
            f"K = {model.K:g} is too near the onset, at about {thresholds[0]:.3g}, for a network's theory. "
            f"Lower K to {BELOW * thresholds[0]:.3g} or less, or raise it well past {thresholds[-1]:.3g}."
        )


def check_one_state(all_to_all: Theory, clustered: bool) -> None:
    """The theory cannot test a network's state for stability, so it asks that of all-to-all coupling."""
    if [bool(state.r) for state in all_to_all.states() if state.stable] != [clustered]:
        raise TheoryError(
            "With these frequencies and this K, r may keep swinging or depend on the start, and the theory of a "
            "network covers only a single steady state. Move K further from the onset."
        )


def check_pairs(N: int) -> None:
    if N > MOST_NODES_BELOW:
        raise TheoryError(
            f"Below the onset the theory follows every pair of nodes, so it covers up to {MOST_NODES_BELOW:,} nodes. "
            f"This network has {N:,}. It can still be simulated."
        )


def check_neighbours(wiring: Wiring, K: float, onset: float) -> None:
    """The pair equations leave out correlations of three or more nodes, which few and strong edges build up."""
    share = K / onset
    if wiring.neighbours < (needed := NEIGHBOURS_BELOW * share**3 / (1 - share)):
        raise TheoryError(
            f"At {share:.0%} of the onset's K, the theory needs a mean degree of {needed:.3g}, and here it is "
            f"{wiring.neighbours:.3g}. Lower K, or raise the degree."
        )


def check_power(power: float, N: int) -> None:
    if power > LARGEST_POWER * N:
        raise TheoryError(
            f"Chance alignments of only {N:,} nodes are too large for the theory, which needs a mean r² of at most "
            f"{LARGEST_POWER}. Use more nodes, or a lower K."
        )


def check_whole(wiring: Wiring) -> None:
    """A cluster is predicted only where the network moves as one."""
    if wiring.connected.size < wiring.N:
        raise TheoryError(_in_pieces(wiring, "Above the onset, the theory needs all of them to"))
    if wiring.gap < SMALLEST_GAP:
        raise TheoryError(
            "Distant parts of this network are so weakly linked that they can turn against each other, as on a ring "
            f"or a lattice. Its spectral gap is below the {SMALLEST_GAP} that the theory of a cluster needs. "
            "More edges between distant parts would help. Well below the onset, with noise, the gap does not matter."
        )


def check_nodes(lam: float, N: int) -> None:
    """The theory leaves out terms of order 1/N, which grow with the lag."""
    if (needed := FEWEST_NODES_ABOVE * max(np.tan(lam) ** 2, 1)) > N:
        advice = "Use more nodes" + (", or a smaller lag." if N >= FEWEST_NODES_ABOVE else ".")
        raise TheoryError(
            f"The theory of a cluster needs {np.ceil(needed):.0f} nodes here, and there are {N}. {advice}"
        )


def check_echo(echo: float, wiring: Wiring) -> None:
    if not echo <= LARGEST_ECHO * wiring.gap:
        raise TheoryError(
            "Too much of each node's own motion comes back to it from its neighbours for V to be predicted: the echo "
            f"is {echo:.2g}, and may be {LARGEST_ECHO * wiring.gap:.2g} here. A higher degree or a larger K would help."
        )


def check_spread(V: float, r: float, N: int) -> None:
    if not 0 < V <= LARGEST_SPREAD * N * r * r:
        raise TheoryError("The cluster is hardly larger than its fluctuations, so V is not predicted. Raise K or N.")


def lack_for_r_alone(model: Model, wiring: Wiring, onset: float = 0.0, r: float = 1.0) -> str:
    """What keeps mean r from being predicted where V is not, as far as is known yet. It is empty if nothing does."""
    needed = max(NEIGHBOURS_FOR_R, NEIGHBOURS_WITH_LAG / np.cos(model.lam) ** 2)
    if wiring.neighbours < ROUNDING * needed:
        return f"Mean r alone needs a mean degree of {needed:.3g} at this lag, and here it is {wiring.neighbours:.3g}."
    if r < SMALLEST_R_ALONE:
        return f"Mean r alone needs a cluster with r of at least {SMALLEST_R_ALONE}: raise K, or use a smaller lag."
    if FAR_ABOVE * onset > model.K:
        return f"Mean r alone needs K of at least {FAR_ABOVE * onset:.3g}, which is {FAR_ABOVE} times the onset."
    return ""


def marks_the_onset(wiring: Wiring) -> bool:
    """K_crit is far too low for sparse networks, and for those like a ring."""
    return wiring.neighbours >= ROUNDING * NEIGHBOURS_FOR_ONSET and wiring.gap >= SMALLEST_GAP


def _in_pieces(wiring: Wiring, need: str) -> str:
    return (
        f"The network is in pieces: only {wiring.connected.size:,} of its {wiring.N:,} nodes can all reach each other "
        f"along the edges. {need} do so. Add edges, or study each piece by itself."
    )
