"""Finite-size fluctuations in the Kuramoto-Sakaguchi model.

The names listed here are the public interface. Everything in the submodules may change.
"""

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
from kscore.theory.adler import adler, adler_covariance, adler_harmonics, finite_covariance
from kscore.theory.assessment import assess
from kscore.theory.prediction import predict
from kscore.theory.states import mean_field, stationary_states
from kscore.theory.thresholds import critical_couplings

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
]
