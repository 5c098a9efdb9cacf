"""Every estimator of a run, fed together."""

import numpy as np

from kscore.estimators.histograms import Histograms
from kscore.estimators.lags import LAGS, LagProducts
from kscore.estimators.moments import Moments
from kscore.estimators.observer import IMAG, REAL, WINDING
from kscore.estimators.thinned import ThinnedSeries
from kscore.support import Floats


class Statistics:
    def __init__(self, lags: int = LAGS) -> None:
        self.moments = Moments(WINDING)
        self.histograms = Histograms(WINDING)
        self.lags = LagProducts(lags)
        self.trace = ThinnedSeries(WINDING + 1)

    @property
    def count(self) -> int:
        return self.moments.blocks.count

    def add(self, signals: Floats) -> None:
        self.moments.add(signals)
        self.histograms.add(signals)
        self.lags.add(signals[:, REAL : IMAG + 1])
        self.trace.add(signals)

    def arrays(self) -> dict[str, np.ndarray]:
        """The whole state, as the live arrays: writing into them restores it."""
        parts = vars(self).items()
        return {f"{name}.{key}": array for name, part in parts for key, array in part.arrays().items()}
