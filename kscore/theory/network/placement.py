"""Whether frequencies lie on the nodes as if by chance, which the onset's formula assumes."""

import numpy as np

from kscore.distributions import Measured
from kscore.model import Model
from kscore.theory.network.wiring import Wiring

# A statistic counts if it is past so many standard deviations of chance, and large enough to matter.
CHANCE, NOTICEABLE = 4.5, 0.1


def follows_the_graph(model: Model, wiring: Wiring) -> bool:
    """Whether a node's frequency, or its distance from the centre, goes with its degree or its neighbours' own."""
    g, W, N = model.distribution, wiring.weights, wiring.N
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
