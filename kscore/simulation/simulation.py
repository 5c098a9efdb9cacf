"""The public face of the integrator."""

import math
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kscore.dynamics import Forcing, coupling_of, parameters
from kscore.errors import InputError, finite_array, naming_unknown_options, unmasked
from kscore.model import Model, check_model, model_rows, with_values
from kscore.simulation.integrator import Integrator
from kscore.simulation.options import Options
from kscore.simulation.oscillators import draw
from kscore.simulation.recorder import record
from kscore.support import Floats, facade_around, html_table
from kscore.trace import Trace


class Simulation:
    """N oscillators of the Kuramoto-Sakaguchi model, integrated with a fixed time step.

    Parameters
    ----------
    model
        The coupling, phase lag, frequency distribution and noise.
    N
        The number of oscillators, from 2 to 1,000,000. The default is 1000, or as many as there are given
        frequencies or phases.
    seed
        The seed of the random phases, the random frequencies and the noise. Use different seeds for independent runs.
    dt
        The time step, in the inverse unit of the frequencies. With RK4 the default is the smallest of 0.02/width,
        ``0.25/|K|`` and 0.02/D. ``"fast"`` takes a longer step that gives the same statistics: at most 0.1/width
        and ``0.25/|K|``, and with noise also at most 0.05/D and ``0.15/|K|``.
    sampling
        ``"equiprobable"`` puts the frequencies at the quantiles j/(N + 1) of the distribution, and ``"random"``
        draws them independently. The values of a :class:`Measured` distribution are used as they are.
    start
        ``"random"`` for uniformly random phases, or ``"aligned"`` for equal ones. ``"split"`` aligns the first of
        several populations and scatters the others, which is how a chimera is reached.
    precision
        ``"double"`` or ``"single"`` floating-point arithmetic.
    method
        ``"rk4"`` is the classical Runge-Kutta method. ``"adler"`` is of second order and meant for statistics. It
        is several times quicker unless the distribution has heavy tails, and its own step is up to 0.2/width, with
        or without ``"fast"``. ``"auto"`` chooses the quicker of the two.
    frequencies
        Angular frequencies, one for each oscillator, to use in place of ``sampling``. If their interquartile range
        is over 1.5 times that of the model's distribution, they replace it as a :class:`Measured` one, so that the
        step suits them.
    phases
        Initial phases in radians, one for each oscillator, to use in place of ``start``.

    Raises
    ------
    InputError
        If an option is not valid, the sizes disagree, or ``dt`` is too long for the method. RK4 needs
        ``|K|·dt < 2.5`` and ``D·dt ≤ 0.5``.

    Examples
    --------
    >>> sim = ks.Simulation(ks.Model(K=4), N=100, seed=0)
    >>> sim.advance(50)
    >>> print(sim.record(10).r.mean().round(1))
    1.0
    >>> sim.retune(K=1)
    >>> sim.model.K, round(sim.time)
    (1.0, 60)
    """

    def __init__(
        self,
        model: Model,
        N: int | None = None,
        seed: int = 0,
        dt: float | str | None = None,
        sampling: str = "equiprobable",
        start: str = "random",
        precision: str = "double",
        *,
        method: str = "rk4",
        frequencies: ArrayLike | None = None,
        phases: ArrayLike | None = None,
    ) -> None:
        check_model(model)
        options = Options(seed, dt, sampling, start, precision, method)
        self.__core__ = Integrator(*draw(model, N, options, frequencies, phases))

    def __setattr__(self, name: str, value: object) -> None:
        if name in parameters():
            message = f"Setting {name} does not change the simulation: call retune({name}={value!r})."
            warnings.warn(message, stacklevel=2)
        super().__setattr__(name, value)

    @property
    def model(self) -> Model:
        """The current parameters. Use ``retune`` to change them."""
        return self.__core__.model

    @property
    def N(self) -> int:
        """The number of oscillators."""
        return self.__core__.N

    @property
    def dt(self) -> float:
        """The time step in use, in the inverse unit of the frequencies."""
        return self.__core__.dt

    @property
    def time(self) -> float:
        """The time since the start, in the inverse unit of the frequencies."""
        return self.__core__.clock

    @property
    def frequencies(self) -> Floats:
        """The natural angular frequencies, as a read-only array."""
        return self.__core__.oscillators.frequencies

    @property
    def phases(self) -> Floats:
        """A copy of the phases in the laboratory frame, in radians from 0 to 2π, in the order of ``frequencies``."""
        return self.__core__.phases()

    @property
    def speeds(self) -> Floats | None:
        """With inertia, a copy of the oscillators' angular speeds, in the order of ``frequencies``. Otherwise None."""
        return self.__core__.speeds()

    def advance(self, duration: float) -> None:
        """Integrate without recording anything.

        Parameters
        ----------
        duration
            The time to advance by. It is rounded to whole steps, and the difference is carried over to the next call.

        Raises
        ------
        InputError
            If ``duration`` is negative or not finite.
        """
        self.__core__.skip(self.__core__.claim_steps(duration))

    def record(self, duration: float, every: float | None = None, phases: bool = False) -> Trace:
        """Integrate, and record the order parameter.

        The first sample is taken one interval after the current time, so consecutive traces join up.

        Parameters
        ----------
        duration
            The time to advance by.
        every
            The time between samples: by default about 0.1/width, or one step if that is longer. An automatic step
            is shortened so that it divides ``every``. If you chose the step, or a Run measures this simulation,
            ``every`` is rounded to whole steps instead, with a warning.
        phases
            Whether to record every oscillator's phase too, and with inertia its speed. There is a warning if some make
            over half a turn between two samples, since their phases could not be unwrapped.

        Returns
        -------
        Trace
            The arrays ``t``, ``Z``, ``r`` and ``zeta``, and ``phases`` if they were asked for.

        Raises
        ------
        InputError
            If ``duration`` is shorter than one sample, or the trace would hold more than 200 million numbers.
        """
        return record(self.__core__, duration, every, phases)

    @naming_unknown_options(besides=parameters)
    def retune(
        self,
        *,
        K: float | None = None,
        lam: float | None = None,
        noise: float | None = None,
        forcing: Forcing | None = None,
        network: Any = None,
        **others: float | None,
    ) -> None:
        """Change parameters while the phases and the clock go on. Those that you leave out keep their values.

        An automatic step is chosen again. A Run that measured this simulation cannot be continued: make a new one.

        Parameters
        ----------
        K
            The new coupling, in the unit of the frequencies.
        lam
            The new phase lag, in radians.
        noise
            The new noise strength D, in the unit of the frequencies.
        forcing
            The new drive. Its time goes on, so another phase or frequency makes it jump. A strength of 0 ends it.
        network
            Other edges between the same nodes, as when a grid loses a line. Each node keeps its frequency.
        **others
            Any other number of the model, by its name, such as ``delay``, ``inertia`` or ``forcing_strength``. If a new
            delay reaches further back than the past that was kept, that past is continued at the speed that it had.
            Oscillators that gain inertia keep their present speeds.

        Raises
        ------
        InputError
            If a value is not valid for a Model, or a step that you chose is too long for the new values.
            Also if the network has other nodes.
        """
        changes = {"K": K, "lam": lam, "noise": noise, "forcing": forcing, "network": network, **others}
        model = with_values(self.model, {name: x for name, x in changes.items() if x is not None})
        if list(coupling_of(model).labels(model) or ()) != list(coupling_of(self.model).labels(self.model) or ()):
            raise InputError("retune can only change the edges of a network: give one with the same nodes, in order.")
        self._go_on_with(self.__core__.retuned(model, self.__core__.options))

    def set_phases(self, phases: ArrayLike) -> None:
        """Replace the phases, while the clock goes on.

        A Run that measured this simulation cannot be continued: make a new one.

        Parameters
        ----------
        phases
            One for each oscillator, in radians in the laboratory frame, and in the order of ``frequencies``.

        Raises
        ------
        InputError
            If there are not N finite phases.

        Examples
        --------
        >>> sim = ks.Simulation(ks.Model(K=4), N=3)
        >>> sim.advance(10)
        >>> sim.set_phases([1, 2, 3])
        >>> round(sim.time), sim.phases.round(6)
        (10, array([1., 2., 3.]))
        """
        old = self.__core__
        psi = finite_array("phases", unmasked(phases))
        if psi.shape != (self.N,):
            raise InputError(f"phases has shape {psi.shape}: give a flat list of {self.N}, one per oscillator.")
        turns = (psi - old.oscillators.frame * old.clock % math.tau) / math.tau
        options = replace(old.options, start="random" if np.ptp(psi) else "aligned")
        self._go_on_with(old.retuned(old.model, options, old.stepper.state()._replace(turns=turns)))

    def copy(self) -> "Simulation":
        """Return an independent simulation, which goes on exactly as this one would, with the same clock and noise.

        Returns
        -------
        Simulation
            The copy. No Run measures it.

        Examples
        --------
        >>> sim = ks.Simulation(ks.Model(K=1), N=50)
        >>> twin = sim.copy()
        >>> print((sim.record(5).r == twin.record(5).r).all())
        True
        """
        twin = self.__core__.copy()
        twin.is_measured = False
        return facade_around(twin, Simulation)

    def _go_on_with(self, changed: Integrator) -> None:
        old = self.__core__
        changed.earlier_time = old.clock
        changed.owed = old.owed * old.dt / changed.dt
        self.__core__ = changed

    def _repr_html_(self) -> str:
        rows = {"N": f"{self.N:,}", "time": f"{self.time:,.6g}", "dt": self.dt, "method": self.__core__.stepper.name}
        return html_table("Simulation", rows | model_rows(self.model))

    def __repr__(self) -> str:
        return f"Simulation({self.model}, N={self.N}, time={self.time:g})"
