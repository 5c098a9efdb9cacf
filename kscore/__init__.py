"""Finite-size fluctuations in the Kuramoto-Sakaguchi model.

The names listed here are the public interface, with ``plot`` and ``Explorer``, which load their packages on first
use. Everything else in the submodules may change.
"""

import importlib
from typing import Any

from kscore.distributions import Distribution, Gaussian, Identical, Lorentzian, Measured, Mixture, Triangular, Uniform
from kscore.dynamics import Forcing, Populations
from kscore.errors import InputError, TheoryError
from kscore.estimators.estimate import Estimate
from kscore.files.frequencies import read_frequencies
from kscore.files.networks import read_network
from kscore.files.signals import read_signals
from kscore.inference import Fit, fit
from kscore.measurement.run import Run, measure
from kscore.model import Model
from kscore.networks import Network
from kscore.observation import Observation, observe
from kscore.simulation.simulation import Simulation
from kscore.studies.comparison import assess
from kscore.studies.draws import average
from kscore.studies.lyapunov import LyapunovSpectrum, lyapunov
from kscore.studies.sweep_frame import sweep
from kscore.theory import Assessment, Prediction, State, adler, adler_covariance, adler_harmonics
from kscore.theory.queries import critical_couplings, finite_covariance, mean_field, predict, stationary_states
from kscore.trace import Trace

__version__ = "0.4.0"
__all__ = [
    "Assessment", "Distribution", "Estimate", "Fit", "Forcing", "Gaussian", "Identical", "InputError", "Lorentzian",
    "LyapunovSpectrum", "Measured", "Mixture", "Model", "Network", "Observation", "Populations", "Prediction", "Run",
    "Simulation", "State", "TheoryError", "Trace", "Triangular", "Uniform",
    "adler", "adler_covariance", "adler_harmonics", "assess", "average", "critical_couplings", "finite_covariance",
    "fit", "lyapunov", "mean_field", "measure", "observe", "predict", "read_frequencies", "read_network",
    "read_signals", "stationary_states", "sweep",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name == "plot":
        return importlib.import_module("kscore.plot")
    if name == "Explorer":
        return importlib.import_module("kscore.notebook.explorer").Explorer
    raise AttributeError(f"module 'kscore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "Explorer", "__version__", "plot"]
