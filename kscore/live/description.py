"""What the page keeps of an observation. The recording and its phases, which take megabytes, are let go."""

from dataclasses import dataclass, replace

from kscore.charts.chart import Chart, Series
from kscore.charts.observation import observation_charts
from kscore.charts.raster import Raster
from kscore.charts.recording import phase_raster
from kscore.charts.recording_export import observed_frequency_file
from kscore.observation import Observation
from kscore.observation.result import summary_rows
from kscore.support import Floats, core_of

MOST_POINTS = 2000  # of a curve that goes to the browser


@dataclass(frozen=True, eq=False)
class Description:
    source: str  # the file's name, and the times that were used
    rows: dict[str, str]
    cautions: tuple[str, ...]
    frequencies: Floats
    names: tuple[str, ...]
    time_unit: str
    charts: list[Chart]
    raster: Raster
    frequency_file: bytes


def description_of(observation: Observation, source: str, told: tuple[str, ...]) -> Description:
    """`told` are sentences that the page shows already."""
    phases = core_of(observation)
    return Description(
        source=source,
        rows=summary_rows(observation),
        cautions=tuple(caution for caution in observation.cautions if caution not in told),
        frequencies=observation.frequencies,
        names=tuple(phases.names),
        time_unit=observation.time_unit,
        charts=list(map(thinned, observation_charts(observation))),
        raster=phase_raster(phases, observation.frequencies),
        frequency_file=observed_frequency_file(observation),
    )


def thinned(chart: Chart) -> Chart:
    return replace(chart, series=list(map(_thinned_series, chart.series)))


def _thinned_series(series: Series) -> Series:
    """A copy, since a view would keep the whole of its array alive."""
    kept = slice(None, None, series.x.size // MOST_POINTS + 1)
    error = None if series.error is None else series.error[kept].copy()
    return replace(series, x=series.x[kept].copy(), y=series.y[kept].copy(), error=error)
