"""
How many neighbours does synchrony need?
========================================

Noisy oscillators sit on random networks, with the same total coupling and ever more neighbours. The theory gives a
number only where its conditions hold, which excludes the sparsest networks.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

import kscore as ks

N, degrees = 200, [3, 4, 6, 10, 16, 26, 40]
measured, error, predicted = np.full((3, len(degrees)), np.nan)
for i, degree in enumerate(degrees):
    model = ks.Model(K=3, noise=0.2, network=nx.random_regular_graph(degree, N, seed=1))
    e = ks.measure(model, duration=2000, dt="fast", precision="single")
    measured[i], error[i] = e.mean_r, e.mean_r_error
    if prediction := ks.assess(e).prediction:
        predicted[i] = prediction.mean_r(N)
everyone = ks.mean_field(ks.Model(K=3, noise=0.2)).r
enough = degrees[np.argmax(measured > 0.95 * everyone)]
print(f"With {enough} neighbours, mean r is within 5% of its all-to-all value, {everyone:.3f}.")

figure, axes = plt.subplots(layout="constrained")
axes.axhline(everyone, color="0.6", ls="--", label="all-to-all coupling")
axes.errorbar(degrees, measured, 2 * error, fmt="o", color="#1c2433", label="measured")
axes.plot(degrees, predicted, "s:", color="#0072b2", mfc="none", ms=10, label="network theory")
axes.set(xscale="log", xlabel="neighbours of each node", ylabel="mean r", ylim=(0, 1))
axes.set_xticks(degrees, degrees)
axes.minorticks_off()
axes.legend(frameon=False, loc="lower right")
plt.show()
