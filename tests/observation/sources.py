"""Phases whose statistics are known, and the signals and events that they would give."""

import math
from dataclasses import replace

import numpy as np

import kscore as ks
from tests.inference.recordings import CASES, by_heun

N = 50
INTERVAL = 0.2
NOISY = ks.Model(3, 0.5, ks.Gaussian(3, 1), noise=0.2)
QUIET = ks.Model(3, math.pi / 4, ks.Measured(np.random.default_rng(5).normal(3, 1, N)))


def frequencies_of(model):
    return ks.Simulation(model, N).frequencies


def by_kscore(model, seed, rows=5000):
    simulation = ks.Simulation(model, N, seed=seed)
    simulation.advance(200)
    return simulation.record(rows * INTERVAL, INTERVAL, phases=True).phases


def by_numpy(model, seed, rows=5000):
    rng = np.random.default_rng(seed)
    settings = {"N": N, "K": model.K, "lam": model.lam, "noise": model.noise, "interval": INTERVAL, "rows": rows}
    c = replace(CASES["noisy"], **settings, unseen_rows=1000, steps=8)
    return by_heun(c, frequencies_of(model), rng.uniform(0, math.tau, N), rng)[1000:]


def slow_phases(seed, K=0.15, noise=0.01, cycles=200, N=30, samples=20):
    """Unwrapped, with a period near 1 and changes that take several cycles."""
    rng = np.random.default_rng(seed)
    unseen = 100 * samples
    settings = {"N": N, "K": K, "noise": noise, "interval": 1 / samples, "rows": cycles * samples}
    c = replace(CASES["spiky"], **settings, unseen_rows=unseen)
    phases = by_heun(c, rng.normal(math.tau, 0.06, N), rng.uniform(0, math.tau, N), rng)[unseen:]
    return np.arange(len(phases)) / samples, phases


def events_of(t, phases):
    turns = [math.tau * np.arange(math.ceil(own[0] / math.tau), own[-1] / math.tau) for own in phases.T]
    return [np.interp(marks, own, t) for marks, own in zip(turns, phases.T, strict=True)]
