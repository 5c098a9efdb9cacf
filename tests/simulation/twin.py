"""What the steppers' plain twins share."""

import numpy as np


def plain_rk4(slope, psi, dt, steps):
    for _ in range(steps):
        a = slope(psi)
        b = slope(psi + dt / 2 * a)
        c = slope(psi + dt / 2 * b)
        psi = psi + dt / 6 * (a + 2 * b + 2 * c + slope(psi + dt * c))
    return psi


def distance(one, other):
    return np.abs(np.exp(1j * one) - np.exp(1j * other)).max()
