"""Seeded random models and sizes, across everything that the page offers."""

import numpy as np

import kscore as ks
from kscore.distributions.families import family_names, named_distribution


def random_case(seed):
    """N is even in its logarithm, and K in multiples of the first threshold. A fifth have no lag."""
    random = np.random.default_rng([seed, 13])
    name = family_names()[seed % 6]
    g, lam = named_distribution(name), 0.0 if random.random() < 0.2 else round(random.uniform(-1.3, 1.3), 3)
    K = round(random.uniform(0.1, 2.2) * ks.critical_couplings(g, lam)[0], 3)
    return name, ks.Model(K, lam, g), round(10 * 200 ** random.random())
