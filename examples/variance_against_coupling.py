"""
How does V depend on the coupling?
==================================

A sweep measures V = N · var r on both sides of the onset of synchrony. The curves are the formula of Omel'chenko
and Gottwald, and kscore's prediction, which lets the fluctuations act back on the oscillators.
"""

import matplotlib.pyplot as plt
import numpy as np

import kscore as ks

N, lam = 500, np.pi / 4
(onset,) = ks.critical_couplings(ks.Gaussian(), lam)
couplings = [0.5, 1, 1.3, 1.6, 1.8, 2, 2.2, 2.5, 3, 3.5, 4]
table = ks.sweep(ks.Model(1, lam), K=couplings, N=N, duration=8000, method="auto", precision="single")
peak = table.loc[table.V.idxmax()]
print(f"The onset is at K = {onset:.2f}. The largest V is {peak.V:.2f} ± {2 * peak.V_error:.2f}, at K = {peak.K:g}.")

# Both predictions are for N → ∞, and do not hold very near the onset, so the curves leave a gap there.
K = np.concatenate([np.linspace(0.3, onset - 0.1, 20), np.linspace(onset + 0.05, 4.2, 24)])
figure, axes = plt.subplots(layout="constrained")
for theory, label, color, line in ("bare", "paper", "#c94f00", "--"), ("settled", "with feedback", "#00855f", "-."):
    V = [ks.predict(ks.Model(coupling, lam), theory).V for coupling in K]
    axes.plot(np.insert(K, 20, np.nan), np.insert(V, 20, np.nan), line, color=color, label=label)
axes.errorbar(table.K, table.V, 2 * table.V_error, fmt="ko", ms=4, label="measured, ± 2 standard errors")
axes.axvline(onset, color="0.6", linestyle=":", label="onset")
axes.set(xlabel="coupling K", ylabel="V = N · var r", title=f"Gaussian frequencies, λ = π/4, N = {N}", ylim=(0, None))
axes.legend(frameon=False)
plt.show()
