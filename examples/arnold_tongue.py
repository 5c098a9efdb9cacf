"""
Which drives can entrain a population?
======================================

A drive has to be stronger the further its frequency lies from the population's own. The drives that succeed form a
wedge, which is called an Arnold tongue. A sweep measures it, and the theory says where an entrained state is stable.
"""

import matplotlib.pyplot as plt
import numpy as np

import kscore as ks

strengths = np.linspace(0.1, 1.2, 12)
frequencies = np.linspace(-1.5, 1.5, 13)
model = ks.Model(K=3, noise=0.1)
grid = {"forcing_strength": strengths, "forcing_frequency": frequencies}
table = ks.sweep(model, N=400, transient=100, duration=200, method="auto", precision="single", **grid)
entrained = table.entrained == "yes"
predicted = table.r_infinity.notna()
print(f"{entrained.mean():.0%} of these drives entrain. The theory agrees on {(entrained == predicted).mean():.0%}.")

table["slip"] = (table.Omega - table.forcing_frequency).abs()
slips = table.pivot_table(index="forcing_strength", columns="forcing_frequency", values="slip", dropna=False)
figure, axes = plt.subplots(layout="constrained")
cells = axes.pcolormesh(frequencies, strengths, slips, cmap="viridis_r")
axes.plot(table.forcing_frequency[predicted], table.forcing_strength[predicted], "k.", label="entrained in theory")
figure.colorbar(cells, label="measured beat against the drive, |Ω − σ|")
axes.set(xlabel="drive frequency σ", ylabel="drive strength F")
axes.legend(loc="lower left")
plt.show()
