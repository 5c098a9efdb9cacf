"""Delays, drives, populations and inertia: what they cost, and how well their theory holds.

Arguments choose among `cost`, `connectome`, `reference` and `cases`. A number among them seeds the random cases.
"""

import math
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
from numba import njit

import kscore as ks
from benchmarks.timing import medians, report, spread
from kscore.charts.fluctuations import lags_to_show
from kscore.theory.prediction import has_zeta
from tests.reference.dynamics_rows import ROWS, model_of

CASES = 200
EULER_STEP = 1e-4  # seconds


def cost():
    plain = ks.Model(3, 0.5)
    changes = {"delay": 0.1, "forcing": ks.Forcing(0.5, -1), "populations": [[0.6, 0.4], [0.4, 0.6]]}
    for method, dt, noise in ("rk4", 0.02, 0), ("rk4", 0.04, 0.2), ("adler", 0.08, 0), ("adler", 0.04, 0.2):
        models = [replace(plain, noise=noise, **change) for change in [{}, *({key: x} for key, x in changes.items())]]
        runs = [
            partial(ks.measure, one, 1000, 500, 2e5 * dt, dt=dt, method=method, precision="single") for one in models
        ]
        medians(runs, 1)
        first, *others = medians(runs)
        ratios = ", ".join(f"{name} {time / first:.2f}" for name, time in zip(changes, others, strict=True))
        report(f"{method}, D = {noise}, beside a plain run", ratios, "at most 1.5")


@njit(fastmath=True)
def by_euler(omega, weights, lags, phases, steps, every):
    """The usual method: a sine for each edge in each step, with delays of whole steps."""
    N, length = omega.size, lags.max() + 2
    past = np.empty((N, length))
    for back in range(length):
        past[:, -back % length] = phases - omega * back * EULER_STEP
    r = np.empty(steps // every)
    for step in range(steps):
        now = step % length
        for i in range(N):
            pull = 0.0
            for j in range(N):
                then = now - lags[i, j]
                pull += weights[i, j] * math.sin(past[j, then + length * (then < 0)] - past[i, now])
            past[i, (now + 1) % length] = past[i, now] + EULER_STEP * (omega[i] + pull)
        if step % every == 0:
            r[step // every] = abs(np.exp(1j * past[:, now]).mean())
    return r


def connectome(network=None):
    """Both methods need the same simulated time for the same error, so each is timed over a part of it."""
    random = np.random.default_rng(0)
    if network is None:
        places = random.normal(size=(90, 3))
        lengths = np.linalg.norm(places[:, None] - places, axis=-1)
        weights = np.triu(random.lognormal(0, 1.5, lengths.shape) * np.exp(-lengths), 1)
        network = ks.Network(weights + weights.T, lengths=lengths)
    model = ks.Model(100, 0, ks.Gaussian(math.tau * 40, math.tau), network=network, delay=0.01)
    measure = partial(ks.measure, model, dt="fast", precision="single")
    e = measure(duration=600)
    needed = e.transient + e.duration * (2 * e.V_error / (0.03 * e.V)) ** 2
    simulation = ks.Simulation(model)
    weights = 100 * network.adjacency.toarray() * network.N / network.adjacency.sum()
    lags = np.rint(network.lengths.toarray() / network.lengths.data.mean() * 0.01 / EULER_STEP).astype(int)
    euler = partial(by_euler, simulation.frequencies, weights, lags, simulation.phases, every=100)
    r = euler(400_000)[500:]
    report("mean r and V", f"{e.mean_r:.3f} and {e.V:.3f}; by Euler over 35 s, {r.mean():.3f} and {e.N * r.var():.3f}")
    ours, theirs = medians([partial(measure, transient=20, duration=80), partial(euler, 20_000)]) / [100, 2] * needed
    report("V to 3%", f"{ours:.1f} s against {theirs:.0f} s, or {theirs / ours:.0f} times", "at least 20 times")


def _measured(model, N):
    return ks.measure(model, N, duration=15_000, method="auto", dt="fast", precision="single")


def reference():
    with ThreadPoolExecutor(2) as pool:
        estimates = list(pool.map(lambda row: _measured(*model_of(row)), ROWS))
    pairs = list(zip(estimates, ROWS, strict=True))
    allowed = [abs(e.V - row["V"]) < 0.03 * row["V"] + 3 * math.hypot(e.V_error, row["V_error"]) for e, row in pairs]
    report("measured V beside the reference", spread([abs(e.V / row["V"] - 1) for e, row in pairs]))
    report("within 3% and three errors", f"{sum(allowed)} of {len(ROWS)}", "all")


def _random_shape(random):
    center, width = random.uniform(-1, 3), random.uniform(0.7, 1.3)
    shapes = [kind(center, width) for kind in (ks.Gaussian, ks.Gaussian, ks.Triangular, ks.Uniform)]
    shapes += [ks.Lorentzian(center, width / 2), ks.Identical(center)]
    shapes += [ks.Mixture([(0.7, ks.Gaussian(center, width)), (0.3, ks.Gaussian(center + 1, width / 2))])]
    return shapes[random.integers(len(shapes))]


def random_case(seed):
    """Each has one of the four parts, and each other one a quarter of the time. Inertia never meets a drive."""
    random = np.random.default_rng(seed)
    g = _random_shape(random)
    has_delay, has_drive, has_populations, has_inertia = (random.random(4) < 0.25) | (np.arange(4) == seed[1] % 4)
    has_inertia &= seed[1] % 4 == 3
    more = {"delay": has_delay * random.uniform(0.05, 3), "inertia": has_inertia * random.uniform(0.05, 5)}
    if has_drive and not has_inertia:
        more["forcing"] = ks.Forcing(
            random.uniform(0.05, 3), g.center + random.choice([0, 1, 1, 1]) * random.normal(0, 0.7)
        )
    if has_populations:
        count = random.choice([2, 2, 2, 3])
        coupling = (random.uniform(-0.3, 0.8, (count, count)) + np.diag(random.uniform(0, 1, count))) * 2 / count
        shapes = (
            None
            if random.random() < 0.4
            else [g, *(ks.Gaussian(g.center + x, 1) for x in random.normal(0, 0.4, count - 1))]
        )
        more["populations"] = ks.Populations(coupling, random.uniform(1, 2, count), shapes)
    noise = 10 ** random.uniform(-1.4, 0) if random.random() < 0.5 or not g.width else 0
    K = random.uniform(0, 4 if has_inertia else 6)
    lam = random.choice([0, 1, 1, 1, 1]) * random.uniform(-1.4, 1.4)
    return ks.Model(K, lam, g, noise, **more), round(10 ** random.uniform(2.4, 3.3))


def judged(seed):
    """The verdict, and the errors of V and of R(τ): each as it is, and beyond three standard errors."""
    e = _measured(*random_case(seed))
    verdict = ks.assess(e)
    if not (best := verdict.prediction) or not e.V:
        return e, verdict, 0.0, 0.0, 0.0, 0.0
    off = abs(best.V / e.V - 1)
    lags = lags_to_show(e.model, bool(best.state.r)).clip(max=e.longest_lag)
    misses = abs(best.covariance(lags) - e.covariance(lags)) if has_zeta(best) else 0 * lags
    curves = np.max([misses, misses - 3 * abs(e.covariance_error(lags))], axis=1) / e.covariance(0).real
    return e, verdict, off, off - 3 * e.V_error / e.V, *curves


def cases(seed=0):
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(judged, [(seed, number) for number in range(CASES)]))
    plain = [result for result in results if result[1].applies]
    smooth = [result for result in plain if not result[1].cautions]
    report("without a caution on V", f"{len(plain)} of {CASES}", "at least half")
    report("their V", spread([result[2] for result in plain]), "")
    report("beyond three errors, at worst", f"{max(result[3] for result in plain):.1%}", "8%")
    paper = [abs(ks.predict(e.model, "bare", verdict.state, N=e.N).V / e.V - 1) for e, verdict, *_ in plain if e.V]
    report("the paper's method", spread(paper))
    report("R(τ) without any caution", spread([result[4] for result in smooth]), "10% of R(0)")
    return results


if __name__ == "__main__":
    seed = next((int(word) for word in sys.argv[1:] if word.isdigit()), 0)
    sections = {"cost": cost, "connectome": connectome, "reference": reference, "cases": partial(cases, seed)}
    for section in [word for word in sys.argv[1:] if not word.isdigit()] or sections:
        sections[section]()
