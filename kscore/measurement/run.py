"""The public face of a measurement."""

import warnings
from functools import partial
from os import PathLike
from typing import BinaryIO

from numpy.typing import ArrayLike

from kscore.errors import InputError, naming_unknown_options
from kscore.estimators.estimate import Estimate
from kscore.measurement.job import Job
from kscore.measurement.measurement import Measurement
from kscore.measurement.pairing import Pairing
from kscore.measurement.quicker import advice_on
from kscore.measurement.run_file import read_run_file, write_run_file
from kscore.model import Model, model_rows
from kscore.simulation.options import Options
from kscore.simulation.simulation import Simulation
from kscore.support import core_of, facade_around, html_table, work_through


class Run:
    """A measurement that you can advance in pieces, save and reopen. Its memory does not grow with its length.

    The later half of the transient gives Ω and the mean of r, and these decide which oscillators count as locked.
    If a cluster later forms, disappears or changes, the statistics start again and ``transient`` grows.

    If you advance or record the simulation directly, the next ``advance`` or ``save`` measures that stretch too.

    Parameters
    ----------
    simulation
        The simulation to measure. The run advances this object, and not a copy.
    transient
        The time to leave out before measuring, counted from now. By default the run waits until the age of
        500/width. With equiprobable frequencies it also waits until it has settled (see :attr:`Estimate.settled`).
        Where that would take more than about a minute of computing, it waits only 100/width.

    Raises
    ------
    InputError
        If ``simulation`` is not a Simulation, or ``transient`` is negative.

    Examples
    --------
    >>> run = ks.Run(ks.Simulation(ks.Model(K=4, lam=np.pi / 4), N=100, seed=0), transient=100)
    >>> run.advance(200)
    >>> run.save("run.npz")
    >>> reopened = ks.Run.load("run.npz")
    >>> reopened.advance(50)
    >>> round(reopened.estimate().duration)
    150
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
        """The time at which measuring begins, counted from the start or from the last ``retune``."""
        return self.__core__.transient

    def advance(self, duration: float) -> None:
        """Continue the simulation, and measure whatever lies past the transient.

        Parameters
        ----------
        duration
            The time to advance by, in the inverse unit of the frequencies. The transient counts towards it.

        Raises
        ------
        InputError
            If ``duration`` is negative, or the simulation has been retuned since this run was made.
        """
        if core_of(self._simulation) is not self.__core__.integrator:
            raise InputError(
                "The simulation has been retuned or given new phases, and statistics must not mix: make a new Run."
            )
        steps = self.__core__.integrator.claim_steps(duration)
        self.__core__.replay(self._last_seen)
        try:
            self.__core__.advance_steps(steps)
        finally:
            self._last_seen = self.__core__.integrator.copy()

    def estimate(self) -> Estimate:
        """Return what has been measured so far.

        Returns
        -------
        Estimate
            A snapshot, which later calls of ``advance`` do not change.

        Raises
        ------
        InputError
            If the run is not yet four samples past its transient.
        """
        return self.__core__.estimate()

    def save(self, path: str | PathLike[str] | BinaryIO) -> None:
        """Write a run file, from which ``Run.load`` continues bit for bit on the same machine.

        Parameters
        ----------
        path
            A file name, usually ending in ``.npz``, or an open binary file. A named file is replaced atomically.

        Raises
        ------
        InputError
            If the named file cannot be written, or the distribution is a SciPy one that cannot be stored by name.
        """
        self.__core__.replay(self._last_seen)
        write_run_file(self.__core__, path)

    @staticmethod
    def load(path: str | PathLike[str] | BinaryIO) -> "Run":
        """Reopen a run file.

        Parameters
        ----------
        path
            A file name, or an open binary file.

        Returns
        -------
        Run
            The run as it was saved, with its simulation and its statistics.

        Raises
        ------
        InputError
            If the file cannot be read, is damaged, or has a newer format than this version of kscore reads.
        """
        measurement, _ = read_run_file(path)
        if doubt := measurement.integrator.doubt:
            warnings.warn(f"This run was saved by an earlier release. {doubt} Measure it again.", stacklevel=2)
        run = Run(facade_around(measurement.integrator, Simulation), 0)
        run.__core__ = measurement
        return run

    def _repr_html_(self) -> str:
        integrator = self.__core__.integrator  # which keeps this run's model if the simulation is retuned
        rows = {
            "V": self._V_so_far(),
            "N": f"{integrator.N:,}",
            "age": f"{integrator.time:,.6g}",
            "transient": f"{self.transient:,.6g}",
        }
        return html_table("Run", rows | model_rows(integrator.model))

    def __repr__(self) -> str:
        integrator = self.__core__.integrator
        return f"Run(V={self._V_so_far()}, N={integrator.N}, age={integrator.time:g}, transient={self.transient:g})"

    def _V_so_far(self) -> str:
        if not self.__core__.has_estimate:
            return "not measured yet"
        estimate = self.estimate()
        return f"{estimate.V:.4g} ± {estimate.V_error:.2g} (standard error)"


@naming_unknown_options()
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
    progress: bool | None = None,
    pairs: bool = False,
) -> Estimate:
    """Simulate a model, and measure the fluctuations of its order parameter.

    Parameters
    ----------
    model
        The model to simulate.
    N
        The number of oscillators: by default 1000, or as many as there are given frequencies or phases.
    transient
        The time to leave out before measuring, in the inverse unit of the frequencies. The default is normally
        long enough for the run to settle: see :class:`Run`.
    duration
        The time to average over, by default 20,000/width. If the statistics have to start again because the cluster
        changes, they still cover the full duration, and the result gives the transient that was really used.
    seed, dt, sampling, start, precision, method, frequencies, phases
        As for :class:`Simulation`.
    progress
        Whether to show a progress bar. By default it appears after two seconds, but only in a terminal or a notebook.
    pairs
        Whether to measure ``phase_locking`` too, from up to 10,000 evenly spaced moments. N may then be 5,000 at most.

    Returns
    -------
    Estimate
        V = N · var r, the mean of r, the covariances and the spectrum, with their standard errors.

    Raises
    ------
    InputError
        If an option is unknown or not valid, or ``duration`` is shorter than four samples.

    Examples
    --------
    >>> e = ks.measure(ks.Model(K=4, lam=np.pi / 4), N=100, duration=1000, seed=0)
    >>> round(e.V, 2), e.settled
    (0.03, True)
    """
    job = Job(model, N, Options(seed, dt, sampling, start, precision, method), transient, duration)
    measurement, steps = job.begin(frequencies, phases)
    run = Pairing(measurement) if pairs else measurement
    work_through(run.pieces(steps), steps, "Measuring", progress, advice=partial(advice_on, measurement.integrator))
    return run.estimate(is_last=True)
