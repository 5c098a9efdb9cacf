"""Recordings of weakly coupled oscillators that have an amplitude. Phase reduction gives their K and λ."""

import math

import numpy as np

N, CYCLES, SAMPLES_IN_A_CYCLE, STEPS = 30, 150, 20, 3
K, WIDTH, NOISE, MEASUREMENT_ERROR = 0.02, 0.008, 0.001, 0.05


def stuart_landau(seed=0, lam=0.5, noise=NOISE):
    """Without shear the isochrones are rays, so the mean field's pull on a phase is K r sin(ψ − θ − λ)."""
    rng = np.random.default_rng(seed)
    omega = rng.normal(1, WIDTH, N)

    def rates(z):
        return (0.5 * (1 - abs(z) ** 2) + 1j * omega) * z + K * np.exp(-1j * lam) * z.mean()

    return *_recorded(rates, noise, rng), "signals", {"K": K, "lam": lam}


def van_der_pol(seed=0, mu=0.5, noise=NOISE):
    """With z = (x − iẋ)/2, a friction of 2K against the mean velocity averages to K sin(θ_j − θ_i) for small μ."""
    rng = np.random.default_rng(seed)
    omega = rng.normal(1, WIDTH, N)

    def rates(z):
        x, v = 2 * z.real, -2 * z.imag
        return (v - 1j * (mu * (1 - x**2) * v - omega**2 * x + 2 * K * (v.mean() - v))) / 2

    return *_recorded(rates, noise, rng), "signals", {"K": K, "lam": 0.0}


def _recorded(rates, noise, rng):
    """The times, and Re z after RK4 steps with a kick between them. The amplitude gets three cycles to settle."""
    interval, rows = math.tau / SAMPLES_IN_A_CYCLE, []
    dt, z = interval / STEPS, np.exp(1j * rng.uniform(0, math.tau, N))
    for _ in range((CYCLES + 3) * SAMPLES_IN_A_CYCLE):
        for kick in rng.normal(0, math.sqrt(2 * noise * dt), (STEPS, N, 2)) @ [1, 1j]:
            k1 = rates(z)
            k2 = rates(z + dt / 2 * k1)
            k3 = rates(z + dt / 2 * k2)
            z = z + dt / 6 * (k1 + 2 * k2 + 2 * k3 + rates(z + dt * k3)) + kick
        rows.append(z.real)
    table = np.array(rows[3 * SAMPLES_IN_A_CYCLE :])
    return interval * np.arange(len(table)), table + rng.normal(0, MEASUREMENT_ERROR, table.shape)
