"""
How late does synchrony come when K rises steadily?
===================================================

Synchrony has to grow out of the finite-size fluctuations, which takes time. So r lags behind its stationary value,
and the faster K rises, the larger K is by the time that r reaches 0.5.
"""

import matplotlib.pyplot as plt
import numpy as np

import kscore as ks

N, lam, seeds = 2000, np.pi / 4, 8
K, step = np.linspace(1.5, 4, 101, retstep=True)
stationary = np.array([ks.mean_field(ks.Model(coupling, lam)).r for coupling in K])
print(f"The stationary r passes 0.5 at K = {np.interp(0.5, stationary, K):.2f}.")
figure, axes = plt.subplots(layout="constrained")
axes.plot(K, stationary, "k--", label="stationary, N → ∞")

for rate, color in (0.005, "#00855f"), (0.025, "#0072b2"), (0.1, "#c94f00"):
    r = np.zeros((seeds, K.size))
    for seed in range(seeds):
        simulation = ks.Simulation(ks.Model(K[0], lam), N, seed=seed, method="auto", precision="single")
        for index, coupling in enumerate(K):  # a staircase of small steps stands in for the ramp
            simulation.retune(K=coupling)
            simulation.advance(step / rate)
            r[seed, index] = abs(np.exp(1j * simulation.phases).mean())
    passed = K[np.argmax(r > 0.5, axis=1)]
    print(f"At dK/dt = {rate}, r passes 0.5 at K = {passed.mean():.2f} ± {2 * passed.std(ddof=1) / seeds**0.5:.2f}.")
    mean, margin = r.mean(axis=0), 2 * r.std(axis=0, ddof=1) / seeds**0.5
    axes.plot(K, mean, color=color, label=f"dK/dt = {rate}")
    axes.fill_between(K, mean - margin, mean + margin, color=color, alpha=0.2, linewidth=0)

axes.set(xlabel="coupling K", ylabel=f"r: mean of {seeds} runs, ± 2 standard errors", title=f"λ = π/4, N = {N}")
axes.legend(frameon=False)
plt.show()
