"""The models of tests/reference/dynamics.csv."""

import csv
import json

import numpy as np

import kscore as ks
from tests.server import ROOT

with (ROOT / "tests/reference/dynamics.csv").open() as file:
    ROWS = [
        {name: cell if name == "kind" else json.loads(cell or "null") for name, cell in row.items()}
        for row in csv.DictReader(file)
    ]


def model_of(row):
    """With its N."""
    more = {"noise": row["noise"], "delay": row["delay"], "forcing": ks.Forcing(row["F"], row["sigma"])}
    if row["kind"] != "populations":
        return ks.Model(row["K"], row["lam"], ks.Gaussian(row["center"], row["width"]), **more), row["N"]
    shapes = list(map(ks.Gaussian, row["center"], row["width"]))
    populations = ks.Populations(row["K"], row["N"], shapes)
    return ks.Model(1, row["lam"], populations=populations, **more), int(np.sum(row["N"]))
