"""A model's populations, as the package works with them. Most models have one."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from kscore.distributions import Distribution
from kscore.errors import InputError
from kscore.support import Complexes


class Groups(NamedTuple):
    """In a simulation's arrays, the first population comes first."""

    names: tuple[str, ...]
    shares: tuple[float, ...]
    distributions: tuple[Distribution, ...]
    matrix: Complexes  # K_ab e^{−iλ_ab}, with which b acts on a

    @property
    def center(self) -> float:
        centers = [g.center for g in self.distributions]
        return centers[0] if len(set(centers)) == 1 else float(np.dot(self.shares, centers))

    @property
    def width(self) -> float:
        """Of all together, as for a Mixture."""
        if len(self.distributions) == 1 or len(set(self.distributions)) == 1:
            return self.distributions[0].width
        center = self.center
        return math.sqrt(np.dot(self.shares, [g.width**2 + (g.center - center) ** 2 for g in self.distributions]))

    def starts(self, N: int) -> np.ndarray:
        """The index of each population's first oscillator, and then N."""
        starts = np.rint(N * np.cumsum([0, *self.shares])).astype(np.int64)
        if (empty := np.flatnonzero(np.diff(starts) == 0)).size:
            raise InputError(f"At N = {N:,} the population {self.names[empty[0]]!r} is empty: raise N, or its share.")
        return starts

    def membership(self, N: int) -> np.ndarray:
        """The index of each oscillator's population."""
        return np.repeat(np.arange(len(self.names)), np.diff(self.starts(N)))

    def alike(self) -> dict[Distribution, list[int]]:
        """The populations of each distribution. They share one set of quantiles."""
        return {g: [a for a, own in enumerate(self.distributions) if own == g] for g in self.distributions}

    def table(self, columns: Mapping[str, np.ndarray]) -> Any:
        """A DataFrame by their names."""
        import pandas as pd  # slow to load

        return pd.DataFrame(columns, pd.Index(self.names, name="population"), copy=True)
