"""One measurement as plain arguments, which any thread or machine can run."""

from dataclasses import dataclass

from kscore.facade import core_of
from kscore.measurement.measurement import Measurement
from kscore.measurement.run import choose_duration
from kscore.model import Model
from kscore.simulation.integrator import Integrator
from kscore.simulation.simulation import Simulation


@dataclass(frozen=True)
class Job:
    """The arguments of `measure`. Equal jobs give equal results, whoever runs them."""

    model: Model
    N: int | None = None
    transient: float | None = None
    duration: float | None = None
    seed: int = 0
    dt: float | str | None = None
    sampling: str = "equiprobable"
    start: str = "random"
    precision: str = "double"

    def integrator(self) -> Integrator:
        return core_of(Simulation(self.model, self.N, self.seed, self.dt, self.sampling, self.start, self.precision))

    def begin(self) -> tuple[Measurement, int]:
        """A fresh run, and the number of steps that finishes it."""
        run = Measurement(self.integrator(), self.transient)
        return run, run.integrator.claim_steps(run.transient + choose_duration(self.model, self.duration))

    def work(self) -> int:
        """Oscillator-steps, to which the time taken is proportional."""
        run, steps = self.begin()
        return steps * run.integrator.N
