"""How long to wait before measuring."""

from kscore.dynamics import parts_of
from kscore.model import settled_age, time_scale
from kscore.simulation.integrator import Integrator

# In units of the model's time scale: long enough for r to relax, and the least that is of any use.
RELAXATION = 500.0
SHORT = 100.0
MEMORIES = 30  # of a delay or an inertia
# RK4 steps of one oscillator: about a minute on one core, which settles N = 10,000.
PATIENCE = 3e10


def settling_time(integrator: Integrator) -> float:
    """The age from which time averages no longer drift."""
    model = integrator.model
    relaxed = max(RELAXATION * time_scale(model), MEMORIES * max(part.memory(model) for part in parts_of(model)))
    if integrator.oscillators.sampling != "equiprobable":
        return relaxed
    return max(relaxed, settled_age(model, integrator.N))


def default_transient(integrator: Integrator, patience: float = PATIENCE) -> float:
    """The wait until the run has settled, or a short one where that is out of reach."""
    short = SHORT * time_scale(integrator.model)
    wait = max(settling_time(integrator) - integrator.time, short)
    return wait if wait * integrator.work_per_time <= patience else short
