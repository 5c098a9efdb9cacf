"""
Does the chaos fade as N grows?
===============================

Below the onset, nearby runs separate at a rate called the largest Lyapunov exponent. Carlu, Ginelli and Politi (2018)
find that it falls as 1/N for many evenly spaced frequencies.
"""

import matplotlib.pyplot as plt
import numpy as np

import kscore as ks

sizes = np.array([25, 50, 100, 200, 400, 800])
spectra = [ks.lyapunov(ks.Model(K=1), N, duration=30_000) for N in sizes]
largest = np.array([spectrum.exponents[0] for spectrum in spectra])
errors = np.array([spectrum.errors[0] for spectrum in spectra])
slope, _ = np.polyfit(np.log(sizes[2:]), np.log(largest[2:]), 1)
print(f"From N = 100 on, the largest exponent falls with the power {slope:.2f} of N.")

figure, axes = plt.subplots(layout="constrained")
axes.errorbar(sizes, largest, 2 * errors, fmt="o", color="#0072b2", label="measured, ± 2 standard errors")
axes.loglog(sizes, largest[-1] * sizes[-1] / sizes, "--", color="#c94f00", label="proportional to 1/N")
axes.set(xlabel="oscillators N", ylabel="largest Lyapunov exponent", title="Equiprobable Gaussian frequencies, K = 1")
axes.set_xticks(sizes, labels=sizes)
axes.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
axes.legend(frameon=False)
plt.show()
