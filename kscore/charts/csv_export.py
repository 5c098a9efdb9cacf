"""The data of charts as one long CSV table."""

import csv
import io
import math
from collections.abc import Iterable

from kscore.charts.chart import Chart

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(cell: str) -> str:
    """Keep a spreadsheet from running text as a formula."""
    return f"'{cell}" if cell.lstrip(" ").startswith(FORMULA_STARTS) else cell


def charts_as_csv(charts: Iterable[Chart], settings: str = "") -> bytes:
    """Any `settings` go into a last column. The byte-order mark is there so that Excel reads the Greek letters."""
    out = io.StringIO()
    last = [as_text(settings)] if settings else []
    writer = csv.writer(out)
    writer.writerow(["plot", "series", "x_name", "y_name", "x", "y", "error_95"] + (["settings"] if settings else []))
    for chart in charts:
        for series in chart.series:
            names = [as_text(name) for name in (chart.title, series.label or series.role, chart.x_label, chart.y_label)]
            errors = [math.nan] * len(series.x) if series.error is None else series.error
            for numbers in zip(series.x, series.y, errors, strict=True):
                if math.isfinite(numbers[1]):
                    writer.writerow(names + [f"{x:.10g}" if math.isfinite(x) else "" for x in numbers] + last)
    return out.getvalue().encode("utf-8-sig")
