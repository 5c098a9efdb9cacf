"""The theory with noise: how long a prediction takes, or with `accuracy`, how near it comes to long runs."""

import itertools
import sys

import numpy as np

import kscore as ks
from benchmarks.timing import report, seconds, use_one_core
from kscore.measurement.job import Job
from kscore.simulation.options import Options
from kscore.studies.executors import run_jobs
from tests.reference import rows

LAGS = np.linspace(0, 20, 400)


def predict(shape, K, noise):
    return seconds(lambda: ks.predict(ks.Model(K, np.pi / 4, shape(), noise), "response").covariance(LAGS))


def accuracy():
    print("| g | K | λ | D | V measured | bare | response | R(τ) | pseudo-cov. | N·D_φ measured | predicted |")
    print("|---" * 11 + "|")
    models, tau = [row.model for row in rows("noise") if row["source"] == "simulated"], np.linspace(0, 10, 41)
    runs = dict(
        run_jobs([Job(model, None, Options(dt="fast", precision="single"), duration=60_000) for model in models])
    )
    for index, model in enumerate(models):
        e, p = runs[index], ks.predict(model, "response")
        cells = [model.distribution.kind, f"{model.K:g}", f"{model.lam:.2f}", f"{model.noise:g}", f"{e.V:.3g}"]
        cells += [f"{V / e.V - 1:+.1%}".replace("-", "−") for V in (ks.predict(model).V, p.V)]
        gaps = e.covariance(tau) - p.covariance(tau), e.pseudo_covariance(tau) - p.pseudo_covariance(tau)
        cells += [f"{np.abs(gap).max() / e.covariance(0).real:.1%}" for gap in gaps]
        if p.state.r:
            cells += [
                f"{e.N * e.phase_diffusion:.2f} ± {e.N * e.phase_diffusion_error:.2f}",
                f"{p.phase_diffusion(1):.2f}",
            ]
        print("|", " | ".join(cells + [""] * (11 - len(cells))), "|")


def timing():
    """Once compiled. Each prediction has a new D, so it has to find its states too."""
    use_one_core()
    predict(ks.Gaussian, 4, 0.3)
    nudges = (1 + 1e-6 * count for count in itertools.count())
    print("| slowest prediction for K from 1 to 6 | measured | target |\n|---|---|---|")
    for shape, noise in itertools.product((ks.Gaussian, ks.Triangular, ks.Uniform, ks.Lorentzian), (1, 0.05, 0.01)):
        worst = max(np.median([predict(shape, K, noise * next(nudges)) for _ in range(3)]) for K in (1, 2.2, 3, 4, 6))
        target = 2000 if noise < 0.05 else 400 if shape is ks.Lorentzian else 200
        report(f"{shape.__name__}, D = {noise}", f"{1000 * worst:.0f} ms", f"{target} ms")


if __name__ == "__main__":
    accuracy() if "accuracy" in sys.argv else timing()
