"""
Can synchrony depend on the past?
=================================

With a narrow peak of frequencies on top of a wide one, incoherence and synchrony can both be stable at the same
coupling. One simulation steps K up and then down again, and keeps its phases from each step to the next.
"""

import matplotlib.pyplot as plt
import numpy as np

import kscore as ks

g = ks.Mixture([(0.8, ks.Gaussian(width=1)), (0.2, ks.Gaussian(width=0.1))])
lam, couplings = 0.8, np.linspace(1.5, 2, 21)
simulation = ks.Simulation(ks.Model(couplings[0], lam, g), N=10_000, method="auto", precision="single")
figure, axes = plt.subplots(layout="constrained")
r = {}
for way, steps, marker, color in ("up", couplings, ">", "#0072b2"), ("down", couplings[::-1], "<", "#c94f00"):
    traces = []
    for K in steps:
        simulation.retune(K=K)
        simulation.advance(200)
        traces.append(simulation.record(100, every=0.5).r)
    r[way] = np.mean(traces, axis=1)
    axes.errorbar(steps, r[way], np.std(traces, axis=1), marker=marker, color=color, lw=1, label=f"K going {way}")
loop = couplings[r["down"][::-1] - r["up"] > 0.25]
print(f"The way down stays synchronized where the way up is not, from K = {loop.min():.3f} to {loop.max():.3f}.")

states = [(K, state) for K in np.linspace(1.5, 2, 101) for state in ks.stationary_states(ks.Model(K, lam, g))]
for stable, label, color in (True, "stable, N → ∞", "k"), (False, "unstable, N → ∞", "0.7"):
    axes.plot(*np.transpose([(K, s.r) for K, s in states if s.stable == stable]), ".", color=color, ms=3, label=label)
axes.set(xlabel="coupling K", ylabel="mean r, ± one standard deviation", title=f"λ = {lam}, N = {simulation.N}")
axes.legend(frameon=False)
plt.show()
