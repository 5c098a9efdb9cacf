"""Recordings whose truth is known, made with NumPy alone. `by_simulation` integrates with kscore instead."""

import math
import zlib
from dataclasses import dataclass, replace

import numpy as np

import kscore as ks


@dataclass(frozen=True)
class Case:
    N: int
    K: float
    noise: float
    interval: float
    rows: int
    lam: float = 0.5
    center: float = 3.0
    width: float = 1.0
    kind: str = "phases"
    spread: float | None = None  # of the first phases, which are otherwise uniform
    unseen_rows: int = 0  # before the recording starts
    steps: int = 5  # from one row to the next
    error: float = 0.0  # of the measurement: in radians, or beside an amplitude of 1
    overtones: tuple[float, ...] = ()  # amplitudes of the wave's harmonics 2, 3 and so on
    fading: float = 0.0  # e-foldings of the amplitude over the recording
    flicker: float = 0.0  # of the amplitude's logarithm, with a memory of one cycle
    recorded: int | None = None  # how many of the oscillators
    drive: float = 0.0  # the pull of an outside rhythm at the centre frequency
    slowing: float = 0.0  # of the common frequency from the first row to the last, as a share of it
    noise_spread: float = 0.0  # of the logarithm of D between the oscillators
    second_harmonic: float = 0.0  # the size of sin 2φ in the coupling function


HOURLY = Case(400, 0.05, 0.002, 1.0, 250, lam=0.3, center=math.tau / 24, width=0.015, steps=4)
CELLS = replace(HOURLY, kind="signals", error=0.15, overtones=(0.2,), fading=0.7, flicker=0.1)
BENCH = Case(20, 0.15, 0.01, 0.04, 5000, center=math.tau, width=0.08, kind="signals", error=0.05, steps=1)
CASES = {
    "clean": Case(30, 1.5, 0.0, 0.1, 500),
    "noisy": Case(100, 3.0, 0.2, 0.05, 1000, lam=math.pi / 4, unseen_rows=200),
    "coarse": Case(50, 2.0, 0.1, 0.5, 200, unseen_rows=20, steps=25),
    "jitter": Case(50, 1.0, 0.1, 0.1, 600, width=0.4, unseen_rows=200, error=0.2),
    "short": replace(HOURLY, rows=144, unseen_rows=200, spread=0.5),
    "spiky": replace(BENCH, overtones=(0.6, 0.4, 0.2)),
    "cells": replace(CELLS, spread=1.4),
    "steady": replace(CELLS, unseen_rows=200, spread=0.5),
    "uncoupled": replace(CELLS, K=0.0, rows=144, spread=0.5, error=0.25),
    "partial": Case(400, 3.0, 0.2, 0.1, 500, unseen_rows=100, recorded=40),
    "locked": Case(20, 5.0, 0.0, 0.1, 500, width=0.5, unseen_rows=500, error=0.02),
    "driven": Case(50, 0.0, 0.2, 0.1, 1000, unseen_rows=100, drive=1.5),
    "long": replace(BENCH, N=100, K=0.2, interval=0.02, rows=20_000, overtones=(0.3,)),
}


def by_heun(c, omega, phases, rng):
    def rates(theta, time):
        z = np.exp(1j * theta)
        first = c.K * np.exp(-1j * c.lam) * z.mean() + c.drive * np.exp(1j * c.center * time)
        slowed = c.slowing * c.center * (time / c.interval / (c.unseen_rows + c.rows) - 0.5)
        return omega - slowed + (first / z + c.second_harmonic * (z * z).mean() / (z * z)).imag

    dt, path = c.interval / c.steps, []
    noise = c.noise * rng.lognormal(-(c.noise_spread**2) / 2, c.noise_spread, c.N) if c.noise_spread else c.noise
    for step in range((c.unseen_rows + c.rows) * c.steps):
        if step % c.steps == 0:
            path.append(phases)
        kicked = phases + rng.normal(0, np.sqrt(2 * noise * dt), c.N)
        slope = rates(phases, step * dt)
        phases = kicked + dt / 2 * (slope + rates(kicked + dt * slope, (step + 1) * dt))
    return np.array(path)


def by_simulation(c, omega, phases, rng):
    model = ks.Model(c.K, c.lam, ks.Measured(omega), c.noise)
    simulation = ks.Simulation(model, seed=int(rng.integers(2**32)), phases=phases)
    return simulation.record((c.unseen_rows + c.rows) * c.interval, c.interval, phases=True).phases


def as_signals(c, path, rng):
    wave = np.cos(path)
    for order, amplitude in enumerate(c.overtones, 2):
        wave += amplitude * np.cos(order * (path + 0.7))
    flicker, memory = rng.standard_normal(path.shape), math.exp(-c.interval * c.center / math.tau)
    for row in range(1, c.rows):
        flicker[row] = memory * flicker[row - 1] + math.sqrt(1 - memory**2) * flicker[row]
    fading = np.exp(-np.outer(np.linspace(0, c.fading, c.rows), rng.uniform(0.5, 1.5, path.shape[1])))
    return rng.lognormal(0, 0.3, path.shape[1]) * fading * (3 + np.exp(c.flicker * flicker) * wave)


def case(name, seed=0, integrate=by_heun, **changes):
    """The times, the table with a row for each, its kind, and the true parameters. Phases come wrapped."""
    c, rng = replace(CASES[name], **changes), np.random.default_rng([seed, zlib.crc32(name.encode())])
    omega = rng.normal(c.center, c.width, c.N)
    start = rng.uniform(0, math.tau, c.N) if c.spread is None else rng.normal(rng.uniform(0, math.tau), c.spread, c.N)
    path = integrate(c, omega, start, rng)[c.unseen_rows :, : c.recorded]
    errors = rng.normal(0, c.error, path.shape)
    table = (path + errors) % math.tau if c.kind == "phases" else as_signals(c, path, rng) + errors
    truth = {"K": c.K, "lam": c.lam, "noise": c.noise, "frequencies": omega[: c.recorded]}
    return c.interval * np.arange(c.rows), table, c.kind, truth


def few_cycles(cycles, is_coupled, seed):
    """60 cells that fall into step, or 12 dishes that start together and drift apart."""
    rows = round(24 * cycles)
    if is_coupled:
        return case("cells", seed, N=60, rows=rows)
    return case("uncoupled", seed, N=12, rows=rows, noise=0.001, spread=0.3, error=0.15)
