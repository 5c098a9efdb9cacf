"""Seeded random runs whose frequencies are known: measured, drawn at random, or evenly spaced and then given."""

import math

import numpy as np
import scipy.stats

import kscore as ks
from kscore.distributions.families import named_distribution
from kscore.measurement.job import Job
from kscore.simulation.options import Options

LAWS = {
    "gaussian": ks.Gaussian(),
    "skewed": ks.Model(0, distribution=scipy.stats.gamma(4, -2, 0.5)).distribution,
    "heavy": ks.Model(0, distribution=scipy.stats.t(4, 0, 0.85)).distribution,
    "triangular": ks.Triangular(width=2.4),
    "uniform": ks.Uniform(width=1.7),
    "lorentzian": ks.Lorentzian(width=0.7),
    "narrow-wide": named_distribution("narrow-wide"),
    "two peaks": ks.Mixture([(0.6, ks.Gaussian(-0.7, 0.5)), (0.4, ks.Gaussian(1.0, 0.6))]),
}
KINDS = ("measured", "random", "measured", "random", "evenly spaced")


def random_job(seed, index, method="rk4"):
    """N is even in its logarithm from 30 to 3000, and K from 0.2 to 2.5 times the onset. A third have noise."""
    random = np.random.default_rng([seed, index, 32])
    law, kind = list(LAWS)[index % len(LAWS)], KINDS[index % len(KINDS)]
    g = LAWS[law]
    N = round(30 * 100 ** random.random())
    lam = 0.0 if random.random() < 0.2 else random.uniform(-1.2, 1.2)
    noise = 0.01 * 100 ** random.random() if index % 3 == 0 else 0.0
    onset = ks.critical_couplings(g, lam)[-1] + 2 * noise / math.cos(lam)
    K = random.uniform(0.2, 2.5) * onset
    sampling = "random" if kind == "random" else "equiprobable"
    options = Options(int(random.integers(2**31)), "fast", sampling, precision="single", method=method)
    if kind == "random":
        return f"{kind}, {law}", Job(ks.Model(K, lam, g, noise), N, options)
    levels = random.random(N) if kind == "measured" else (np.arange(N) + 0.5) / N
    center, unit = random.uniform(-10, 10), 10 ** random.uniform(-1, 1)
    given = ks.Measured(center + unit * g.quantile(levels))
    return f"{kind}, {law}", Job(ks.Model(K * unit, lam, given, noise * unit), N, options)
