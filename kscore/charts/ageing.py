"""Windowed V against age."""

import numpy as np

from kscore.charts.chart import Chart, Series, from_zero, values_of
from kscore.charts.fluctuations import theory_name
from kscore.estimators.estimate import ERRORS_IN_95
from kscore.model import SETTLED_AGE, YOUNG_AGE, echo_time
from kscore.studies.ageing import Ageing
from kscore.studies.comparison import compare
from kscore.theory import Circumstances

# Values past this multiple of the median do not set the axis.
CEILING = 5


def ageing_chart(ageing: Ageing) -> Chart:
    model = ageing.model
    N = ageing.N
    span = ageing.edges[[0, -1]] / N
    predictions = compare(model, Circumstances(N, mean_r=0)).predictions
    series = [
        Series(theory_name(prediction), theory, span, np.full(2, prediction.V))
        for theory, prediction in predictions.items()
        if theory in ("bare", "response")
    ]
    if ageing.predicted:
        ages, V = np.array(ageing.predicted).T
        series.append(Series("settled, at that age", "settled", ages / N, V))
    if ageing.seeds:
        ages, V, error = ageing.result()
        series.insert(0, Series("measured", "measured", ages / N, V, ERRORS_IN_95 * error, "points"))
    echo = echo_time(model.distribution, N) / N
    marks = [(YOUNG_AGE * echo, "young until here"), (SETTLED_AGE * echo, "settled from here")]
    marks = marks if ageing.expected else []
    y_range = from_zero(series, CEILING * np.median(values_of(series))) if series else None
    title = f"V against age at K = {model.K:.4g}"
    return Chart(title, "age t/N", "V in a window", series, marks, log_x=True, y_range=y_range)
