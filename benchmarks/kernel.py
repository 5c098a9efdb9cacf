"""Our kernel beside NumPy's mean-field RK4 and jaxkuramoto, on one core, once they agree on a trajectory."""

import itertools
from functools import partial

import numpy as np

import kscore as ks
from benchmarks.timing import medians, use_one_core
from tests.simulation.twin import plain_rk4

K, LAG, DT = 4.0, np.pi / 4, 0.02
# Oscillator-steps in one timing.
OURS, PEERS = 200_000_000, 4_000_000


def numpy_stepper(omega):
    def slope(psi):
        wave = np.exp(1j * psi)
        return omega + (K * np.exp(-1j * LAG) * wave.mean() * wave.conj()).imag

    return lambda psi, steps: plain_rk4(slope, psi, DT, steps)


def jax_stepper(omega):
    """Its own model and solver in one compiled loop. Its `odeint` would add a compilation to every timing."""
    import jax

    jax.config.update("jax_enable_x64", True)
    from jaxkuramoto import SakaguchiKuramoto
    from jaxkuramoto.solver import runge_kutta

    model = SakaguchiKuramoto(jax.numpy.asarray(omega), K, -LAG)  # its lag has the opposite sign
    step = lambda _, psi: runge_kutta(model.vector_fn, 0.0, DT, psi)  # noqa: E731
    loop = jax.jit(lambda psi, steps: jax.lax.fori_loop(0, steps, step, psi))
    return lambda psi, steps: np.asarray(loop(psi, steps))


def main():
    use_one_core()
    print("| N | double | single | NumPy | jaxkuramoto | NumPy ÷ double | NumPy ÷ single | jaxkuramoto ÷ double |")
    print("|---" * 8 + "|")
    for N in 100, 1000, 100_000, 1_000_000:
        ours = [ks.Simulation(ks.Model(K, LAG), N, precision=precision) for precision in ("double", "single")]
        start, peers = ours[0].phases, [make(ours[0].frequencies) for make in (numpy_stepper, jax_stepper)]
        for simulation, tolerance in zip(ours, (1e-10, 1e-4), strict=True):
            simulation.advance(20 * DT)
            for peer in peers:
                assert np.abs(np.exp(1j * peer(start, 20)) - np.exp(1j * simulation.phases)).max() < tolerance
        actions = [partial(simulation.advance, OURS // N * DT) for simulation in ours]
        actions += [partial(peer, start, PEERS // N) for peer in peers]
        double, single, numpy, jax = 1e9 * medians(actions) / [OURS, OURS, PEERS, PEERS]
        times, ratios = (double, single, numpy, jax), (numpy / double, numpy / single, jax / double)
        print(f"| {N:,} |", " | ".join([f"{x:.3g}" for x in times] + [f"{x:.0f}" for x in ratios]), "|", flush=True)
    noise()


def noise():
    print("\n| N | step | double: noisy ÷ noiseless | single |\n|---|---|---|---|")
    for N, dt in itertools.product((1000, 100_000), (None, "fast")):
        cells = []
        for precision in "double", "single":
            runs = [
                ks.Run(ks.Simulation(ks.Model(K, LAG, noise=D), N, dt=dt, precision=precision), 0) for D in (0, 0.2)
            ]
            plain, noisy = medians([partial(run.advance, OURS // 2 // N * run.simulation.dt) for run in runs], 7)
            cells.append(f"{noisy / plain:.2f}")
        print(f"| {N:,} | {dt or 'default'} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
