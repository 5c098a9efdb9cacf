"""What the page keeps of a fit. The recording and its phases, which take megabytes, are let go."""

import math
from collections.abc import Generator
from dataclasses import dataclass, replace

from kscore.charts.chart import Chart
from kscore.charts.fit import fit_charts
from kscore.charts.raster import Raster
from kscore.charts.recording import phase_raster
from kscore.charts.recording_export import fitted_frequency_file
from kscore.inference import Fit, Fitting
from kscore.inference.result import comparison_rows, parameter_rows
from kscore.live.description import thinned
from kscore.model import Model
from kscore.recording import Recording
from kscore.support import core_of


@dataclass(frozen=True, eq=False)
class FitSummary:
    verdict: str
    headline: str
    cautions: tuple[str, ...]
    repairs: tuple[str, ...]
    parameters: dict[str, str]
    comparison: dict[str, str]
    model: Model | None  # to simulate
    names: tuple[str, ...]
    time_unit: str
    charts: list[Chart]
    raster: Raster
    frequency_file: bytes


def fit_in_steps(recording: Recording, kind: str, seed: int) -> Generator[float, None, FitSummary]:
    fitting = Fitting(recording, kind, seed)
    yield from fitting.steps()
    fit = fitting.result
    return FitSummary(
        verdict=fit.verdict,
        headline=fit.headline,
        cautions=fit.cautions,
        repairs=fit.repairs,
        parameters=parameter_rows(fit),
        comparison=comparison_rows(fit),
        model=_supported_model(fit),
        names=fit.names,
        time_unit=fit.time_unit,
        charts=list(map(thinned, fit_charts(fit))),
        raster=phase_raster(core_of(fit).phases, fit.frequencies),
        frequency_file=fitted_frequency_file(fit),
    )


def _supported_model(fit: Fit) -> Model | None:
    """A slider cannot say "not determined". Where no coupling was found, K and λ are chance, and both become 0."""
    if not math.isfinite(fit.K_error):
        return None
    return fit.model if math.isfinite(fit.lam_error) else replace(fit.model, K=0.0, lam=0.0)
