"""The public face of a measurement."""

from os import PathLike
from typing import BinaryIO

from numpy.typing import ArrayLike

from kscore.errors import InputError, naming_unknown_options
from kscore.measurement.estimate import Estimate
from kscore.measurement.job import Job
from kscore.measurement.measurement import Measurement
from kscore.measurement.run_file import read_run_file, write_run_file
from kscore.model import Model
from kscore.simulation.options import Options
from kscore.simulation.simulation import Simulation
from kscore.support import core_of, facade_around, work_through


class Run:
    """A simulation with running estimates, in constant memory.

    The first `transient` time units are left out. By default that is until the run has settled (twice the
    echo time, or sooner with noise), or 100/width where that would take over a minute or so. The later half
    of the transient gives Ω, ⟨r⟩ and so the locked set, which stays fixed through the statistics. If the later
    record shows that a cluster has formed, gone or changed since, they start again and `transient` grows.

    If the simulation is advanced or recorded by itself, the next `advance` or `save` measures that stretch too.
    """

    def __init__(self, simulation: Simulation, transient: float | None = None) -> None:
        if not isinstance(simulation, Simulation):
            raise InputError(f"simulation = {simulation!r} is not allowed: give a Simulation.")
        self._simulation = simulation
        self.__core__ = Measurement(core_of(simulation), transient)
        self._last_seen = core_of(simulation).copy()

    @property
    def simulation(self) -> Simulation:
        """The Simulation that this run advances."""
        return self._simulation

    @property
    def transient(self) -> float:
        """The time at which measuring begins, counted from the start or from the last `retune`."""
        return self.__core__.transient

    def advance(self, duration: float) -> None:
        """Go on for `duration` time units, be they transient or measurement."""
        if core_of(self._simulation) is not self.__core__.integrator:
            raise InputError("The simulation has been retuned, and statistics must not mix settings: make a new Run.")
        steps = self.__core__.integrator.claim_steps(duration)
        self.__core__.replay(self._last_seen)
        try:
            self.__core__.advance_steps(steps)
        finally:
            self._last_seen = self.__core__.integrator.copy()

    def estimate(self) -> Estimate:
        """A snapshot of what has been measured so far."""
        return self.__core__.estimate()

    def save(self, path: str | PathLike[str] | BinaryIO) -> None:
        """Write a run file atomically. `Run.load` continues it, bit for bit on the same machine."""
        self.__core__.replay(self._last_seen)
        write_run_file(self.__core__, path)

    @staticmethod
    def load(path: str | PathLike[str] | BinaryIO) -> "Run":
        """Reopen a run file, given by its path or as an open binary file."""
        measurement, _ = read_run_file(path)
        run = Run(facade_around(measurement.integrator, Simulation), 0)
        run.__core__ = measurement
        return run


@naming_unknown_options
def measure(
    model: Model,
    N: int | None = None,
    transient: float | None = None,
    duration: float | None = None,
    seed: int = 0,
    *,
    dt: float | str | None = None,
    sampling: str = "equiprobable",
    start: str = "random",
    precision: str = "double",
    method: str = "rk4",
    frequencies: ArrayLike | None = None,
    phases: ArrayLike | None = None,
    progress: bool = False,
) -> Estimate:
    """Simulate, leave out `transient` (see Run), and average over `duration` (by default 20,000/width).

    Where the statistics have to start again, the duration still counts in full, and the Estimate gives the
    transient really used. `progress` shows a bar. The other arguments are those of Simulation.
    Returns an Estimate.
    """
    job = Job(model, N, Options(seed, dt, sampling, start, precision, method), transient, duration)
    measurement, steps = job.begin(frequencies, phases)
    work_through(measurement.pieces(steps), steps, "Measuring", progress)
    return measurement.estimate()
