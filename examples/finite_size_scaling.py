"""
How does r fall with N at the onset?
====================================

Below the onset, the mean order parameter falls as 1/√N. At the onset it falls more slowly, and a fit over a few
sizes gives an effective exponent.
"""

import matplotlib.pyplot as plt
import numpy as np

import kscore as ks

(onset,) = ks.critical_couplings(ks.Gaussian(), lam=0)
sizes = [50, 100, 200, 400, 800, 1600]
figure, axes = plt.subplots(layout="constrained")
exponents = []
for K, place, color in (onset, "at the onset", "#c94f00"), (onset / 2, "at half that coupling", "#0072b2"):
    table = ks.sweep(ks.Model(K, lam=0), N=sizes, duration=15_000, method="auto", precision="single")
    # The fit's error comes from the scatter about the line, so it says nothing of larger N.
    (slope, offset), covariance = np.polyfit(np.log(table.N), np.log(table.mean_r), 1, cov=True)
    exponents.append(slope)
    print(f"Mean r falls with the exponent {slope:.3f} ± {2 * np.sqrt(covariance[0, 0]):.3f} {place}, K = {K:.2f}.")
    label = f"{place}: slope {slope:.2f}"
    axes.errorbar(table.N, table.mean_r, 2 * table.mean_r_error, fmt="o", color=color, ms=4, label=label)
    axes.loglog(table.N, np.exp(offset) * table.N**slope, color=color, linewidth=1)

axes.set(xlabel="oscillators N", ylabel="mean r, ± 2 standard errors", title="Equiprobable Gaussian frequencies, λ = 0")
axes.set_xticks(sizes, labels=sizes)
axes.set_yticks([0.02, 0.05, 0.1, 0.2], labels=[0.02, 0.05, 0.1, 0.2])
axes.minorticks_off()
axes.legend(frameon=False)
plt.show()
