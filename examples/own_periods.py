"""
What coupling would synchronize my cells?
=========================================

A table of periods in hours gives the frequencies, so K is in radians per hour. The 400 periods here are synthetic:
put the name of your own file in their place.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import kscore as ks

path = Path("assets/synthetic-circadian-periods.csv")  # from the top folder of the repository, or from examples/
cells = ks.Measured(ks.read_frequencies(path if path.exists() else ".." / path, unit="period"))
onset = min(ks.critical_couplings(cells, lam=0))
couplings = onset * np.array([0.25, 0.5, 0.75, 1, 1.15, 1.3, 1.5, 1.75, 2, 2.5])
table = ks.sweep(ks.Model(onset, 0, cells), K=couplings, method="auto", precision="single")
last = table.iloc[-1]
print(f"The mean-field onset is at K = {onset:.4f} rad/h. At K = {last.K:.4f} rad/h, mean r is {last.mean_r:.2f}.")

figure, (left, right) = plt.subplots(1, 2, figsize=(8, 4), width_ratios=(2, 3), layout="constrained")
left.hist(2 * np.pi / cells.frequencies, bins=20, color="0.7", edgecolor="white")
left.set(xlabel="period (h)", ylabel="cells", title=f"{cells.frequencies.size} periods")
K = np.linspace(0, 2.6 * onset, 100)
r = [ks.mean_field(ks.Model(coupling, 0, cells)).r for coupling in K]
right.plot(K, r, color="#c94f00", label="mean field, smoothed periods")
right.errorbar(table.K, table.mean_r, 2 * table.mean_r_error, fmt="ko", ms=4, label="simulated, ± 2 standard errors")
right.set(xlabel="coupling K (rad/h)", ylabel="mean r", title="All-to-all coupling, λ = 0")
figure.legend(loc="outside lower right", ncols=2, frameon=False)
plt.show()
