"""
Where is a brain network most metastable?
=========================================

Regions oscillate at about 40 Hz, and each fibre's delay goes with its length. Brain modellers call the mean of r
synchrony, and its standard deviation metastability. This connectome is synthetic: near regions are joined strongly.
"""

import matplotlib.pyplot as plt
import numpy as np

import kscore as ks

random = np.random.default_rng(0)
places = random.normal(size=(30, 3))
lengths = np.linalg.norm(places[:, None] - places, axis=-1)
weights = np.triu(random.lognormal(0, 1, lengths.shape) * np.exp(-lengths), 1)
network = ks.Network(weights + weights.T, lengths=lengths)
model = ks.Model(K=1, distribution=ks.Gaussian(2 * np.pi * 40, 2 * np.pi), network=network)  # per second

couplings = np.linspace(10, 120, 8)
delays = np.linspace(0, 0.014, 8)  # the mean over the fibres, in seconds
table = ks.sweep(model, K=couplings, delay=delays, transient=5, duration=20, dt="fast", precision="single")
table["metastability"] = np.sqrt(table.V / table.N)
top = table.loc[table.metastability.idxmax()]
print(f"Metastability peaks at {top.metastability:.2f}, with K = {top.K:.1f} per second and a mean delay of")
print(f"{1000 * top.delay:.1f} ms. Synchrony is {top.mean_r:.2f} there.")

figure, panels = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
for axes, column, title in zip(panels, ("mean_r", "metastability"), ("synchrony", "metastability"), strict=True):
    cells = axes.pcolormesh(1000 * delays, couplings, table.pivot_table(index="K", columns="delay", values=column))
    figure.colorbar(cells)
    axes.set(xlabel="mean delay in ms", ylabel="coupling K per second", title=title)
plt.show()
