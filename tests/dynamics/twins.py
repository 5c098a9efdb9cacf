"""The whole equation in the laboratory frame, with a weight and a delay for every pair, in plain NumPy and SciPy."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import barycentric_interpolate


@dataclass
class Equation:
    omega: np.ndarray
    first: np.ndarray  # phases
    weights: np.ndarray  # complex
    delays: np.ndarray
    drive: np.ndarray  # complex, at the time 0
    sigma: float
    inertia: float

    def force(self, t, theta, felt):
        """`felt` has e^{iθ_j(t − τ_ij)}."""
        H = (self.weights * felt).sum(axis=1) + self.drive * np.exp(1j * self.sigma * t)
        return self.omega + (H * np.exp(-1j * theta)).imag


def equation_of(simulation, drive=1):
    """Of a simulation that has not begun. `drive` has each oscillator's weight."""
    model, N = simulation.model, simulation.N
    weights, delays = np.full((N, N), 1 / N, complex), np.full((N, N), model.delay)
    if own := model.populations:
        sizes = np.rint(N * np.array(own.shares)).astype(int)
        group = np.repeat(range(sizes.size), sizes)
        weights = (np.array(own.coupling) * np.exp(-1j * np.array(own.lags or 0)) / sizes)[np.ix_(group, group)]
    if network := model.network:
        weights = network.adjacency.toarray() * N / network.adjacency.sum()
        if network.lengths is not None:
            delays = model.delay * network.lengths.toarray() / network.lengths.data.mean()
    forcing = model.forcing
    pointer, sigma = (forcing.strength * np.exp(1j * forcing.phase), forcing.frequency) if forcing else (0, 0)
    pulls = model.K * np.exp(-1j * model.lam) * weights
    return Equation(simulation.frequencies, simulation.phases, pulls, delays, pointer * drive, sigma, model.inertia)


def exactly(e, end):
    """By the method of steps: SciPy's DOP853 over stretches no longer than the shortest delay."""
    N = e.omega.size
    rows, columns = np.nonzero((e.delays > 0) & (e.weights != 0))
    delays = e.delays[rows, columns]
    stretch = end / math.ceil(end / delays.min(initial=end))
    pieces = []

    def slopes(t, y):
        felt = np.tile(np.exp(1j * y[:N]), (N, 1))
        for delay in np.unique(delays):
            then = t - delay
            past = pieces[min(int(then / stretch), len(pieces) - 1)](then) if then > 1e-12 else e.first + e.omega * then
            felt[rows[delays == delay], columns[delays == delay]] = np.exp(1j * past[columns[delays == delay]])
        force = e.force(t, y[:N], felt)
        return np.r_[y[N:], (force - y[N:]) / e.inertia] if e.inertia else force

    y = np.r_[e.first, e.omega] if e.inertia else e.first
    for start in np.arange(0, end - 1e-9, stretch):
        solved = solve_ivp(slopes, (start, start + stretch), y, "DOP853", dense_output=True, rtol=1e-11, atol=1e-12)
        pieces.append(solved.sol)
        y = solved.y[:, -1]
    return y[:N]


def step_by_step(e, frame, dt, steps):
    """The steppers' own scheme: the rule of Cox and Matthews, with cubics through the past in the rotating frame."""
    N, m = e.omega.size, e.inertia
    past = {k: np.exp(1j * (e.first + (e.omega - frame) * k * dt)) for k in range(-int(e.delays.max() / dt) - 5, 1)}

    def force(step, part, theta):
        t = (step + part) * dt
        felt = np.tile(np.exp(1j * (theta - frame * t)), (N, 1))
        for i, j in np.argwhere((e.delays > 0) & (e.weights != 0)):
            wanted = part - e.delays[i, j] / dt
            points = {k: past[step + k][j] for k in min(math.floor(wanted) - 1, -3) + np.arange(4)}
            if wanted > 0:
                points = {k: points[k] for k in (-2, -1, 0)} | {part: felt[i, j]}
            felt[i, j] = barycentric_interpolate(list(points), list(points.values()), wanted)
        return e.force(t, theta, felt * np.exp(1j * frame * (t - e.delays)))

    z = -dt / m if m else -1e30
    half, whole = math.exp(z / 2), math.exp(z)
    gains = -np.array(
        [-4 - z + whole * (4 - 3 * z + z * z), 2 * (2 + z + whole * (z - 2)), -4 - 3 * z - z * z + whole * (4 - z)]
    )
    u, v = e.first + m * e.omega, e.omega
    for step in range(steps):
        a = force(step, 0, u - m * v)
        v_a = half * v + (1 - half) * a
        b = force(step, 0.5, u + dt / 2 * a - m * v_a)
        c = force(step, 0.5, u + dt / 2 * b - m * (half * v + (1 - half) * b))
        d = force(step, 1, u + dt * c - m * (half * v_a + (1 - half) * (2 * c - a)))
        u, v = u + dt / 6 * (a + 2 * b + 2 * c + d), whole * v + gains @ [a, b + c, d] / z**2
        past[step + 1] = np.exp(1j * (u - m * v - frame * (step + 1) * dt))
    return u - m * v
