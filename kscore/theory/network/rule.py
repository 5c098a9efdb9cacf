"""Where the theory of a network holds. Each check raises a TheoryError that says what fails, and what would help.

A cluster has three tiers. In the first, V applies. In the second, mean r does and V is at best rough. In the third,
there is only a rough mean r.

The bounds come from simulations, and `python -m benchmarks.network_cautions` tests them.
"""

import numpy as np

from kscore.distributions import Measured
from kscore.errors import TheoryError
from kscore.model import Model, frequency_scale, radians_hint
from kscore.theory.base import Theory
from kscore.theory.network.pattern import Pattern
from kscore.theory.network.slow_modes import can_twist
from kscore.theory.network.system import System
from kscore.theory.network.wiring import Wiring

# A statistic counts if it is past so many standard deviations of chance, and large enough to matter.
CHANCE = 4.5
NOTICEABLE = 0.1
MOST_NODES = 20_000
MOST_WEIGHTS = 1_000_000
MOST_NODES_BELOW = 2_000  # every pair of them is stored
# In widths.
LEAST_NOISE = 0.05
LARGEST_NOISE = 100
LARGEST_K = 100
LARGEST_LOOP_SHIFT = 0.25
LARGEST_LAG = 1.3
LARGEST_LAG_IF_SPARSE = 1.1
# Shares of the nodes that can all reach each other: for any prediction, for the onset, and for mean r to apply.
LEAST_CONNECTED = 0.7
CONNECTED_FOR_ONSET = 0.9
CONNECTED_FOR_R = 0.98
BELOW = 0.8  # K/K_crit
FAR_ABOVE = 1.5
NEIGHBOURS_BELOW = 9  # times x³/(1 − x), where x = K/K_crit
LARGEST_POWER = 0.03  # R(0)/N
SMALLEST_GAP = 0.15
FEWEST_NODES_ABOVE = 50  # times tan² λ, where that is above 1
LARGEST_ECHO = 0.15  # of the gap
LARGEST_SPREAD = 0.02  # var r / r²
NEIGHBOURS_FOR_R = 20
NEIGHBOURS_WITH_LAG = 10  # over cos² λ
SMALLEST_R = 0.6
SMALLEST_R_PER_LAG = 0.2  # times |sin λ|
FEW_NEIGHBOURS = 12  # with more, the lag counts for less
LARGEST_ROUGH_SPREAD = 0.004  # var r / r²
LARGEST_BARE_SPREAD = 0.01
WEAKEST_R = 0.3  # for a rough mean r
SMALLEST_CLUSTER = 25  # N r², likewise
LARGEST_BENDING = 0.5  # D / (K · gap)
TWISTING_GAP = 0.06
STIFF_GAP = 0.3
TWISTING_LAG = 0.8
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


def check_connected(wiring: Wiring, share: float) -> None:
    if wiring.connected.size < share * wiring.N:
        raise TheoryError(
            f"The network is in pieces: only {wiring.connected.size:,} of its {wiring.N:,} nodes can all reach each "
            f"other along the edges. The theory needs {share:.0%} of them to do so. Add edges, or study each piece by "
            "itself."
        )


def has_loose_nodes(wiring: Wiring) -> bool:
    return wiring.connected.size < CONNECTED_FOR_R * wiring.N


def check_graph(model: Model, wiring: Wiring) -> None:
    """What K_crit rests on."""
    check_signs(wiring)
    check_connected(wiring, LEAST_CONNECTED)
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
            f"At {share:.0%} of the onset's K, the theory needs {needed:.3g} effective neighbours for each node, and "
            f"this network has {wiring.neighbours:.3g}. Lower K, or raise the degree."
        )


def check_power(power: float, N: int) -> None:
    if power > LARGEST_POWER * N:
        raise TheoryError(
            f"Chance alignments of only {N:,} nodes are too large for the theory, which needs a mean r² of at most "
            f"{LARGEST_POWER}. Use more nodes, or a lower K."
        )


def is_well_connected(wiring: Wiring, lam: float) -> bool:
    """What the strict tier needs of the graph. It leaves out terms of order 1/N, which grow with the lag."""
    enough_nodes = FEWEST_NODES_ABOVE * max(np.tan(lam) ** 2, 1) <= wiring.N
    return enough_nodes and wiring.connected.size == wiring.N and wiring.gap >= SMALLEST_GAP


def V_applies(wiring: Wiring, lam: float, echo: float, spread: float) -> bool:
    """`spread` is var r / r²."""
    return is_well_connected(wiring, lam) and echo <= LARGEST_ECHO * wiring.gap and 0 < spread <= LARGEST_SPREAD


def check_bending(model: Model, wiring: Wiring) -> None:
    if model.noise > (most := LARGEST_BENDING * model.K * wiring.gap):
        raise TheoryError(
            "Distant parts of this network are so weakly linked that the noise bends them against each other. Its "
            f"spectral gap of {wiring.gap:.2g} allows noise up to {most:.2g} at this K. Raise K or the degree, or use "
            "less noise."
        )


def mean_r_applies(model: Model, wiring: Wiring, pattern: Pattern, onset: float, V: float = 0.0) -> bool:
    """Where V does not apply; its value is 0 if it is not known. Raises if mean r is not even rough."""
    neighbours = max(NEIGHBOURS_FOR_R, NEIGHBOURS_WITH_LAG / np.cos(model.lam) ** 2)
    is_dense = is_well_connected(wiring, model.lam) and wiring.neighbours >= ROUNDING * neighbours
    if is_dense and pattern.r >= SMALLEST_R and FAR_ABOVE * onset <= model.K:
        return True
    check_bending(model, wiring)
    size = wiring.N * pattern.r**2
    sparseness = min(FEW_NEIGHBOURS / wiring.neighbours, 1)
    needed = SMALLEST_R + SMALLEST_R_PER_LAG * abs(np.sin(model.lam)) * sparseness
    is_tight = pattern.bare_V <= LARGEST_BARE_SPREAD * size and LARGEST_SPREAD * size >= V
    if pattern.r >= needed and is_tight and abs(model.lam) <= LARGEST_LAG_IF_SPARSE:
        return True
    if size < SMALLEST_CLUSTER:
        raise TheoryError("The cluster is hardly larger than its fluctuations. Raise K or N.")
    if (wiring.gap < SMALLEST_GAP and pattern.r < needed) or pattern.r < WEAKEST_R:
        raise TheoryError(
            f"The cluster is too weak for the theory, which needs r of at least {needed:.2f} on this network and at "
            "this lag. Raise K or the degree, or use a smaller lag."
        )
    return False


def V_is_rough(spread: float) -> bool:
    """As against useless."""
    return 0 < spread <= LARGEST_ROUGH_SPREAD


def may_twist(system: System, pattern: Pattern, wiring: Wiring) -> bool:
    """Between the two gaps it is tried out. With a large lag, waves can persist that the iteration does not find."""
    if wiring.gap >= STIFF_GAP:
        return False
    return wiring.gap < TWISTING_GAP or abs(system.lam) > TWISTING_LAG or can_twist(system, pattern)


def marks_the_onset(wiring: Wiring) -> bool:
    """K_crit is far too low for sparse networks, and for those like a ring."""
    is_connected = wiring.connected.size >= CONNECTED_FOR_ONSET * wiring.N
    return is_connected and wiring.neighbours >= ROUNDING * NEIGHBOURS_FOR_ONSET and wiring.gap >= SMALLEST_GAP


def follows_the_graph(model: Model, wiring: Wiring) -> bool:
    """Whether a node's frequency, or its distance from the centre, goes with its degree or its neighbours' own."""
    g = model.distribution
    W = wiring.weights
    N = wiring.N
    if not isinstance(g, Measured):
        return False
    W = W * (N / W.sum())
    scores = np.clip((g.frequencies - g.center) / g.width, -3, 3)
    for values in scores, np.abs(scores):
        if values.std() < 1e-9:
            continue
        x = (values - values.mean()) / values.std()
        statistics = [(x @ (W @ x) / N, np.sqrt(2 * W.data @ W.data) / N)]
        statistics += [(x @ degrees / N, degrees.std() / np.sqrt(N)) for degrees in (W.sum(axis=0), W.sum(axis=1))]
        if any(abs(value) > max(CHANCE * spread, NOTICEABLE) for value, spread in statistics):
            return True
    return False
