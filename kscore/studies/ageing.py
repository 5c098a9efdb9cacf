"""V in windows of age, averaged over seeds: an equiprobable run crossing from young to settled."""

from collections.abc import Iterator

import numpy as np

from kscore.estimators.cluster import LARGEST_SPREAD
from kscore.measurement.job import Job
from kscore.model import YOUNG_AGE, Model, echo_time, time_scale
from kscore.simulation.options import AUTO, FAST, Options
from kscore.studies.comparison import assess
from kscore.support import Floats
from kscore.theory import theory_of

WINDOWS = 12
OLDEST_AGE = 4.0  # echo times


class Ageing:
    """Each seed draws new starting phases for the same equiprobable frequencies."""

    def __init__(self, model: Model, N: int, method: str = AUTO) -> None:
        self.model = model
        self.N = N
        self.method = method
        self.expected = theory_of(model).long_run("equiprobable") == "settled"  # whether V should change with age
        echo = echo_time(model.distribution, N)
        # r needs some time to grow from a random start, and that is not a fluctuation.
        youngest = max(0.5 * YOUNG_AGE * echo, 20 * time_scale(model))
        self.edges = np.geomspace(youngest, max(OLDEST_AGE * echo, 20 * youngest), WINDOWS + 1)
        self._moments: list[Floats] = []
        # (age, V), replaced but never changed, so that another thread can draw it meanwhile.
        self.predicted: tuple[tuple[float, float], ...] = ()

    @property
    def seeds(self) -> int:
        return len(self._moments)

    def predict(self) -> Iterator[None]:
        """Fill `predicted`, for the measured windows and those halfway between, yielding after each."""
        if not self.expected:
            return
        edges = np.geomspace(self.edges[0], self.edges[-1], 2 * WINDOWS + 1)
        for first, middle, last in zip(edges, edges[1:], edges[2:], strict=False):
            if best := assess(self.model, self.N, ages=(first, last), mean_r=0).prediction:
                self.predicted += ((middle, best.V),)
            yield

    def add_seed(self, seed: int, most_steps: int) -> Iterator[None]:
        """Run one more seed, yielding every `most_steps` steps."""
        integrator = Job(self.model, self.N, Options(seed, FAST, precision="single", method=self.method)).integrator()
        sums = np.zeros((WINDOWS + 1, 3))
        for window, edge in enumerate(self.edges):
            while (left := round(edge / integrator.dt) - integrator.steps) > 0:
                r = np.abs(integrator.integrate(min(left, most_steps))[:, 0])
                sums[window] += r.size, r.sum(), (r * r).sum()
                yield
        self._moments.append(sums[1:, 1:] / sums[1:, :1])

    def result(self) -> tuple[Floats, Floats, Floats]:
        """The windows' middle ages, V, and its standard error over seeds.

        The mean of r is pooled over seeds, since a short window's own mean would swallow slow fluctuations.
        Windows in which any seed's cluster was still growing are left out: growth is no fluctuation.
        """
        first, second = np.moveaxis(np.array(self._moments), -1, 0)
        pooled = first.mean(axis=0)
        each = self.N * np.maximum(second - 2 * pooled * first + pooled**2, 0)
        error = each.std(axis=0, ddof=1) / np.sqrt(self.seeds) if self.seeds > 1 else np.full(WINDOWS, np.inf)
        V = each.mean(axis=0)
        r = pooled[-1]
        growing = (np.abs(first - r) > 5 * np.sqrt(V[-1] / self.N) + 1e-3).any(axis=0)
        kept = ~growing | (V[-1] / self.N >= LARGEST_SPREAD * r**2)
        return np.sqrt(self.edges[:-1] * self.edges[1:])[kept], V[kept], error[kept]
