"""
Do all sizes follow one curve near the onset?
=============================================

With random frequencies, each draw has an onset of its own, so r has to be averaged over many draws. Hong, Chaté, Tang
and Park (2015) find that it falls as N^(−1/5) at the onset, within a window of K that narrows as N^(−2/5).
"""

import matplotlib.pyplot as plt
import numpy as np

import kscore as ks

(onset,) = ks.critical_couplings(ks.Gaussian())
options = {"sampling": "random", "transient": 200, "duration": 200, "method": "auto", "precision": "single"}
means = ks.average(ks.sweep(ks.Model(onset), N=[100, 400, 6400], draws=150, **options))
slope, _ = np.polyfit(np.log(means.N), np.log(means.mean_r), 1)
print(f"At the onset, mean r falls with the exponent {slope:.3f}.")

figure, axes = plt.subplots(layout="constrained")
distances = np.array([-4, -2, 0, 2, 4])
curves = []
for N, marker in (100, "o"), (400, "s"), (6400, "^"):
    near = ks.average(ks.sweep(ks.Model(onset), K=onset + distances * N**-0.4, N=N, draws=30, **options))
    curves.append(near.mean_r * N**0.2)
    axes.errorbar(distances, curves[-1], 2 * near.mean_r_error * N**0.2, marker=marker, label=f"N = {N}")

axes.set(xlabel="$(K - K_c) N^{2/5}$", ylabel="mean r × $N^{1/5}$, ± 2 standard errors")
axes.legend(frameon=False)
plt.show()
