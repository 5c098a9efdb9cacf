"""Values from an independent implementation, for centred distributions of unit width.

mean_field.csv is good to 1e-8. theory.csv is good to 1e-7 (bare) and to 4e-4 of R(0) (the others).
simulated.csv is RK4 with dt = 0.02 and 1000 equiprobable frequencies, measured over 40,000 time units
after a transient of 20,000. `R1_re` is Re R(1), and so on; `pseudo0` is the pseudo-covariance at lag 0.
ageing.csv has V between two ages, as predicted and as the mean of 200 runs.
noise.csv has predictions with noise, good to 2e-4 of R(0), and for each case one run of 30,000 time units at dt = 0.05.
onset.csv has the law across a noisy onset beside runs of 120,000 time units. It alone was made with kscore's own parts.
draws.csv has predictions for one set of frequencies, each beside one of kscore's runs of 40,000 time units.
dynamics.csv has predictions with a delay, a drive or populations, each beside one run. dynamics_rows.py reads it.
networks.csv has predictions and verdicts on 14 graphs, each beside one run. Its `graph` is the NetworkX call that drew
the edges. Since a later NetworkX may draw others, networks.npz holds them under that name, as a packed matrix of bits.
"""

import csv
from pathlib import Path

import numpy as np

import kscore as ks

LAGS = np.array([0, 0.5, 1, 2, 5])
SHAPES = {"gaussian": ks.Gaussian(), "lorentzian": ks.Lorentzian(), "triangular": ks.Triangular()}


class Row(dict):
    @property
    def model(self):
        return ks.Model(
            K=self["K"], lam=self["lam"], distribution=SHAPES[self["distribution"]], noise=self.get("noise", 0)
        )

    @property
    def covariance(self):
        """R at LAGS."""
        return np.array([self["R0"], *(self[f"R{t:g}_re"] + 1j * self[f"R{t:g}_im"] for t in LAGS[1:])])

    def __str__(self):
        kind = self.get("theory") or self.get("source", "")
        return f"{self['distribution']} K={self['K']:g} lam={self['lam']:.3g} {kind}".strip()


def rows(name):
    with (Path(__file__).parent / f"{name}.csv").open() as file:
        return [Row({key: _cell(text) for key, text in row.items()}) for row in csv.DictReader(file)]


def _cell(text):
    return None if not text else text if text[0].isalpha() else float(text)
