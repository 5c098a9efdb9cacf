"""
How well does the paper predict R(τ)?
=====================================

One run measures the covariance R(τ) of the fluctuation ζ above the onset. The paper of Omel'chenko and Gottwald
assumes a constant mean field, whereas kscore's prediction lets the fluctuations act back on the oscillators.
"""

import matplotlib.pyplot as plt
import numpy as np

import kscore as ks

model = ks.Model(K=3, lam=np.pi / 4)
estimate = ks.measure(model, N=1000, duration=20_000, method="auto", precision="single")
tau = np.linspace(0, 6, 121)
R, error = estimate.covariance(tau), estimate.covariance_error(tau)
paper = ks.predict(model, "bare").covariance(tau)
feedback = ks.assess(estimate).prediction.covariance(tau)  # the best prediction for this run
misses = [np.abs(predicted - R).max() / R[0].real for predicted in (paper, feedback)]
print(f"The paper is off by up to {misses[0]:.0%} of R(0), and the prediction with feedback by {misses[1]:.0%}.")

figure, panels = plt.subplots(2, sharex=True, layout="constrained")
for axes, part, name in zip(panels, (np.real, np.imag), ("Re", "Im"), strict=True):
    axes.axhline(0, color="0.85", linewidth=0.8)
    axes.errorbar(tau[::3], part(R)[::3], 2 * part(error)[::3], fmt="ko", ms=3, label="measured, ± 2 standard errors")
    axes.plot(tau, part(paper), "--", color="#c94f00", label="paper")
    axes.plot(tau, part(feedback), "-.", color="#00855f", label="with feedback")
    axes.set(ylabel=f"{name} R(τ)")
panels[0].set(title=f"Gaussian frequencies, K = {model.K:g}, λ = π/4, N = {estimate.N}")
panels[0].legend(frameon=False)
panels[1].set(xlabel="lag τ")
plt.show()
