"""Distributions and models that several test files use."""

import math

import numpy as np

import kscore as ks

LAG = math.pi / 4
NARROW_WIDE = ks.Mixture([(0.8, ks.Gaussian()), (0.2, ks.Gaussian(width=0.1))])
TWO_PEAK = ks.Mixture([(0.5, ks.Gaussian(-1.5, 0.5)), (0.5, ks.Gaussian(1.5, 0.5))])
SKEWED = ks.Mixture([(0.7, ks.Gaussian()), (0.3, ks.Triangular(1, 0.8))])
MEASURED = ks.Measured(np.random.default_rng(0).gamma(6, 0.4, 500))
SHAPES = [ks.Gaussian(), ks.Lorentzian(), ks.Triangular(), ks.Uniform()]
SYMMETRIC = [*SHAPES, NARROW_WIDE]
EVERY_KIND = [*SYMMETRIC, SKEWED, MEASURED]


def same_turns(one, other):
    """Equal phases, but for the rounding to single precision when a stepper takes them over."""
    return np.abs(np.exp(2j * np.pi * one) - np.exp(2j * np.pi * other)).max() < 1e-6
