"""One measurement as plain arguments, which any thread or machine can run."""

from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from kscore.errors import non_negative, positive
from kscore.measurement.measurement import Measurement
from kscore.model import Model, check_model, time_scale
from kscore.simulation.integrator import Integrator
from kscore.simulation.options import AUTO, Options
from kscore.simulation.oscillators import draw

DEFAULT_DURATION = 20_000.0


@dataclass(frozen=True)
class Job:
    """The arguments of `measure`. Equal jobs give equal results, whoever runs them."""

    model: Model
    N: int | None = None
    options: Options = field(default_factory=Options)
    transient: float | None = None
    duration: float | None = None

    def __post_init__(self) -> None:
        check_model(self.model)
        for name, check in ("transient", non_negative), ("duration", positive):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, check(name, value))

    def integrator(self, frequencies: ArrayLike | None = None, phases: ArrayLike | None = None) -> Integrator:
        return Integrator(*draw(self.model, self.N, self.options, frequencies, phases))

    def begin(self, frequencies: ArrayLike | None = None, phases: ArrayLike | None = None) -> tuple[Measurement, int]:
        """A fresh run, and the number of steps that finishes it."""
        run = Measurement(self.integrator(frequencies, phases), self.transient)
        duration = self.duration or DEFAULT_DURATION * time_scale(run.integrator.model)
        return run, run.integrator.claim_steps(run.transient + duration)

    def method_used(self) -> str:
        return self.integrator().stepper.name if self.options.method == AUTO else self.options.method

    def work(self) -> int:
        """Oscillator-steps, weighted so that the time taken is proportional to them."""
        run, steps = self.begin()
        return round(steps * run.integrator.dt * run.integrator.work_per_time)
