"""
Does a drug uncouple my cells?
==============================

These 200 cells are synthetic, and a drug switches their coupling off for the middle ten days. Each part of the
recording is fitted by itself. For your own cells, replace the simulation with ``ks.read_signals``.
"""

import matplotlib.pyplot as plt
import numpy as np

import kscore as ks

model = ks.Model(K=0.04, lam=0.3, distribution=ks.Gaussian(2 * np.pi / 24, 0.012), noise=0.002)
simulation, traces = ks.Simulation(model, N=200, seed=0, start="aligned"), []
true_K = {"before": 0.04, "drug": 0.0, "washout": 0.04}
for K in true_K.values():
    simulation.retune(K=K)
    traces.append(simulation.record(240, every=1, phases=True))
hours = np.concatenate([trace.t for trace in traces])
signals = np.cos(np.vstack([trace.phases for trace in traces])) + np.random.default_rng(0).normal(0, 0.2, (720, 200))

figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(8, 5), layout="constrained")
top.plot(hours, signals[:, ::25], color="0.7", lw=0.5)
top.plot(hours, signals.mean(axis=1), "k")
top.set(ylabel="signal", title="Eight cells in grey, and the mean of all")
fits = {}
for part, trace in zip(true_K, traces, strict=True):
    f = fits[part] = ks.fit(signals, t=hours, window=(trace.t[0], trace.t[-1]))
    print(f"{part}: K = {f.K:.4f} ± {f.K_error:.4f} per hour. {f.headline}")
    estimate = bottom.errorbar(trace.t.mean(), f.K, 2 * f.K_error, fmt="ko")
    bottom.annotate(f"  {part}: {f.verdict}", (trace.t.mean(), f.K), va="bottom")
truth = bottom.stairs(list(true_K.values()), [0, 240, 480, 720], baseline=None, color="0.6", ls="--")
bottom.legend([truth, estimate], ["true", "fitted, ± 2 standard errors"], frameon=False, loc="lower left")
bottom.set(xlabel="time (h)", ylabel="coupling K (per h)")
plt.show()
