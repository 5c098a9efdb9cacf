"""Finite-size fluctuations in the Kuramoto-Sakaguchi model.

The names listed here are the public interface, with `plot` and `Explorer`, which load their packages on first use.
Everything else in the submodules may change.
"""

import importlib
from typing import Any

from kscore.distributions.gaussian import Gaussian
from kscore.distributions.lorentzian import Lorentzian
from kscore.distributions.measured import Measured
from kscore.distributions.mixture import Mixture
from kscore.distributions.triangular import Triangular
from kscore.distributions.uniform import Uniform
from kscore.errors import InputError, TheoryError
from kscore.files.frequencies import read_frequencies
from kscore.measurement.run import Run, measure
from kscore.model import Model
from kscore.simulation.simulation import Simulation
from kscore.studies.sweep_frame import sweep
from kscore.theory.adler import adler, adler_covariance, adler_harmonics, finite_covariance
from kscore.theory.assessment import assess
from kscore.theory.prediction import predict
from kscore.theory.states import mean_field, stationary_states
from kscore.theory.thresholds import critical_couplings

__version__ = "0.2.0"
__all__ = [
    "Gaussian",
    "InputError",
    "Lorentzian",
    "Measured",
    "Mixture",
    "Model",
    "Run",
    "Simulation",
    "TheoryError",
    "Triangular",
    "Uniform",
    "adler",
    "adler_covariance",
    "adler_harmonics",
    "assess",
    "critical_couplings",
    "finite_covariance",
    "mean_field",
    "measure",
    "predict",
    "read_frequencies",
    "stationary_states",
    "sweep",
]


def __getattr__(name: str) -> Any:
    if name == "plot":
        return importlib.import_module("kscore.plot")
    if name == "Explorer":
        return importlib.import_module("kscore.explorer").Explorer
    raise AttributeError(f"module 'kscore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "Explorer", "__version__", "plot"]
