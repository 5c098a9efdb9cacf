"""How two runs that start a hair apart separate."""

import numpy as np

from kscore.charts.chart import Chart, Series, from_zero
from kscore.studies.twins import HAIR, Twins


def twin_charts(twins: Twins, exponent: float) -> list[Chart]:
    t, first, second, distance = np.array(twins.rows).T
    growth = np.log(HAIR) + exponent * t
    guide = np.exp(np.where((np.log(distance.min()) - 3 < growth) & (growth < 1), growth, np.nan))
    runs = [Series("first run", "measured", t, first), Series("second run", "settled", t, second)]
    apart = [Series("distance", "response", t, distance), Series("growth at the exponent", "bare", t, guide)]
    return [
        Chart("Two runs, a hair apart", "t", "r", runs, y_range=from_zero(runs)),
        Chart("The distance between their phases", "t", "radians", apart, log_y=True, y_range=(distance.min() / 3, 3)),
    ]
