"""A small recording, and ways to save it and read it back."""

import warnings

import numpy as np
import pandas as pd

import kscore as ks

HOURS = 0.5 * np.arange(96)


def waves(times=HOURS, count=3, period=8.0):
    generator = np.random.default_rng(count)
    phases = 2 * np.pi * np.asarray(times)[:, None] / generator.normal(period, 0.03 * period, count)
    return (generator.uniform(2, 6, count) + np.cos(phases + generator.uniform(0, 6, count))).round(4)


def frame(count=3):
    return pd.DataFrame(waves(count=count), pd.Index(HOURS, name="time (h)"), [f"cell {i + 1}" for i in range(count)])


def table(titles, times, values=None, separator=","):
    """`times` may hold several cells each."""
    values = waves()[: len(times)] if values is None else values
    rows = [separator.join([str(time), *map(str, row)]) for time, row in zip(times, values, strict=True)]
    return "\n".join([titles, *rows] if titles else rows) + "\n"


def read(folder, content, **options):
    """The DataFrame, and all its warnings as one text. `content` is text, or a function that saves to a path."""
    path = folder / "recording"
    if callable(content):
        with path.open("wb") as file:
            content(file)
    else:
        path.write_text(content, encoding="utf-8")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        signals = ks.read_signals(path, **options)
    return signals, " ".join(str(warning.message) for warning in caught)
