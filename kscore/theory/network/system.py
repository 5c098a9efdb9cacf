"""The oscillators of a model on its graph, in the theory's own unit of frequency."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from kscore.model import Model, frequency_scale, node_frequencies
from kscore.support import Floats
from kscore.theory.network.wiring import Wiring

DENSE = 0.08  # the share of all pairs, from which a dense product is the quicker


class System(NamedTuple):
    """`W` has no self-loops, and `omega` counts from the centre of g."""

    W: Any  # a SciPy CSR array
    omega: Floats
    lam: float
    noise: float

    @property
    def N(self) -> int:
        return self.omega.size

    @property
    def k(self) -> complex:
        return complex(np.exp(-1j * self.lam) / 2)


def system_of(model: Model, wiring: Wiring) -> System:
    """A self-loop only shifts its node's frequency."""
    unit = frequency_scale(model)
    omega = node_frequencies(model) - model.distribution.center - model.K * np.sin(model.lam) * wiring.loops
    return System(wiring.weights * (model.K / unit), omega / unit, model.lam, model.noise / unit)


def multiplier(matrix: Any, real: type[np.floating]) -> Callable[[np.ndarray], np.ndarray]:
    """Applies a real matrix along the first axis of a complex array, to both parts at once."""
    N = matrix.shape[0]
    matrix = matrix.astype(real)
    matrix = matrix.toarray() if matrix.nnz > DENSE * N * N else matrix.tocsr()
    return lambda block: (matrix @ block.reshape(N, -1).view(real)).view(block.dtype).reshape(block.shape)
