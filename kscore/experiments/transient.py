"""How long to wait before measuring."""

from kscore.model import SETTLED_AGE, echo_time
from kscore.simulation.simulation import Simulation

# In units of the model's time scale: long enough for r to relax, and the least that is of any use.
RELAXATION = 500.0
SHORT = 100.0
# Oscillator-steps: about a minute on one core, which settles N = 10,000.
PATIENCE = 3e10


def settling_time(simulation: Simulation) -> float:
    """The age from which time averages no longer drift."""
    model = simulation.model
    relaxed = RELAXATION * model._time_scale
    if simulation._sampling != "equiprobable":
        return relaxed
    return max(relaxed, SETTLED_AGE * echo_time(model.distribution, simulation.N))


def default_transient(simulation: Simulation, patience: float = PATIENCE) -> float:
    """The wait until the run has settled, or a short one where that is out of reach."""
    short = SHORT * simulation.model._time_scale
    wait = max(settling_time(simulation) - simulation.time, short)
    return wait if wait / simulation.dt * simulation.N <= patience else short
