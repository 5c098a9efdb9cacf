"""The network's stepper beside RK4 on a SciPy sparse product and the `kuramoto` package, in ms for a unit of time."""

import subprocess
import sys
from functools import partial

import networkx as nx
import numpy as np
from scipy import sparse

import kscore as ks
from benchmarks.timing import medians, report, use_one_core
from tests.simulation.twin import plain_rk4

N, DEGREE, K = 1000, 20, 3.0
LARGE = """
import resource, kscore as ks
from benchmarks.network import random_matrix
e = ks.measure(ks.Model(3, network=random_matrix(100_000, 1_000_000)), transient=5, duration=5, dt="fast")
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def random_matrix(nodes, edges):
    """Undirected. A ring keeps it in one piece."""
    ring, others = np.arange(nodes), np.random.default_rng(0).integers(nodes, size=(2, edges - nodes))
    ends = np.r_[ring, others[0]], np.r_[np.roll(ring, 1), others[1]]
    half = sparse.coo_array((np.ones(edges), ends), shape=(nodes, nodes))
    return half + half.T


def scipy_rk4(A, omega, dt, psi, steps):
    """As ours, it takes no sine for each edge. A complex matrix is quicker here than a real one."""
    W = (A * (K * A.shape[0] / A.sum())).astype(complex)

    def slope(psi):
        wave = np.exp(1j * psi)
        return omega + (W @ wave * wave.conj()).imag

    return plain_rk4(slope, psi, dt, steps)


def package(A, omega, psi, duration):
    """It chooses its own steps, and divides the coupling by each node's degree."""
    from kuramoto import Kuramoto

    return Kuramoto(coupling=K, dt=duration / 2, T=duration, natfreqs=omega).run(A.toarray(), psi)[:, -1]


def beside_peers():
    """On a regular graph, the package's coupling is the same as ours."""
    for name, graph in (
        ("regular", nx.random_regular_graph(DEGREE, N, seed=1)),
        ("random", nx.gnm_random_graph(N, N * DEGREE // 2, seed=1)),
    ):
        model = ks.Model(K, network=graph)
        ours = [ks.Simulation(model, precision=precision) for precision in ("double", "single")]
        A, omega, start, dt = model.network.adjacency, ours[0].frequencies, ours[0].phases, ours[0].dt
        peers = [partial(scipy_rk4, A, omega, dt, start, round(2 / dt)), partial(package, A, omega, start, 2)]
        for simulation in ours:
            simulation.advance(2)
        for peer in peers if name == "regular" else peers[:1]:
            assert np.abs(np.exp(1j * peer()) - np.exp(1j * ours[0].phases)).max() < 1e-4
        actions = [partial(simulation.advance, 40) for simulation in ours] + peers
        double, single, scipy, kuramoto = 1000 * medians(actions) / [40, 40, 2, 2]
        cells = [f"{x:.3g}" for x in (double, single, scipy)] + [f"{kuramoto:.0f}"]
        cells += [f"{scipy / double:.1f}", f"{scipy / single:.1f}", f"{kuramoto / double:.0f}"]
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


def large_graphs():
    peak = float(subprocess.check_output([sys.executable, "-c", LARGE]))
    report("100,000 nodes and a million edges, peak memory", f"{peak:.0f} MB", "500 MB")
    sizes = (100_000, 1_000_000), (100_000, 100_000), (10_000, 100_000)
    runs = [ks.Simulation(ks.Model(K, network=random_matrix(*size)), dt=0.02) for size in sizes]
    large, thin, small = medians([partial(run.advance, 1) for run in runs], 7)
    report("its time for a step", f"{1000 * large / 50:.1f} ms")
    report("that over the time with a tenth of the edges", f"{large / thin:.1f}", "15")
    report("that over the time with a tenth of the edges and of the nodes", f"{large / small:.1f}", "15")


def main():
    use_one_core()
    print("| graph | double | single | SciPy | kuramoto | SciPy ÷ double | ÷ single | kuramoto ÷ double |")
    print("|---" * 8 + "|")
    beside_peers()
    print("\n| quantity | measured | target |\n|---|---|---|")
    large_graphs()


if __name__ == "__main__":
    main()
