"""
Do more oscillators keep better time?
=====================================

Noise makes the phase of a synchronized population wander, so that var arg Z grows as 2 D_φ t. The linear response
predicts that the diffusion constant D_φ falls as 1/N.
"""

import matplotlib.pyplot as plt
import numpy as np

import kscore as ks

model = ks.Model(K=4, lam=np.pi / 4, noise=0.2)
N = np.array([50, 100, 200, 400, 800])
estimates = [ks.measure(model, size, duration=20_000, seed=size, method="auto", precision="single") for size in N]
measured = np.array([estimate.phase_diffusion for estimate in estimates])
error = np.array([estimate.phase_diffusion_error for estimate in estimates])
prediction = ks.predict(model, "response")
predicted = np.array([prediction.phase_diffusion(size) for size in N])
(slope, _), covariance = np.polyfit(np.log(N), np.log(measured), 1, w=measured / error, cov="unscaled")
print(f"D_φ falls with N with the exponent {slope:.2f} ± {2 * np.sqrt(covariance[0, 0]):.2f}, where theory has -1.")

figure, axes = plt.subplots(layout="constrained")
axes.loglog(N, predicted, "-", color="#0072b2", label="linear response")
axes.loglog(N, model.noise / N, ":", color="0.4", label="D/N, as if all were rigidly locked")
axes.errorbar(N, measured, 2 * error, fmt="ko", ms=4, label="measured, ± 2 standard errors")
axes.set(xlabel="oscillators N", ylabel=r"phase diffusion $D_\varphi$")
axes.set(title=f"Gaussian frequencies, K = {model.K:g}, λ = π/4, noise D = {model.noise:g}")
axes.set_xticks(N, labels=N)
axes.set_xticks([], minor=True)
axes.legend(frameon=False)
plt.show()
