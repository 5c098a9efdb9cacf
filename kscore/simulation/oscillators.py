"""The frequencies and phases that a simulation starts from."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from kscore.distributions import Distribution, Measured, measured_without_warning
from kscore.distributions.shape import WIDTH_RANGE
from kscore.dynamics import SystemState, has_nodes
from kscore.errors import InputError, finite_array, unmasked, whole
from kscore.model import LARGEST_N, Model, drawn_frequencies, fixed_size, node_frequencies
from kscore.simulation.options import Options
from kscore.support import Floats

DEFAULT_N = 1000
QUARTILES = (0.25, 0.75)
WIDER = 1.5


@dataclass(frozen=True, eq=False)
class Oscillators:
    """Phases are kept in a frame that rotates at `frame`, where 314 ± 0.1 is as easy as 0 ± 0.1.

    `sampling` says how the frequencies came about. It is "measured" where they were given.
    """

    frequencies: Floats
    frame: float
    sampling: str

    def __post_init__(self) -> None:
        self.frequencies.flags.writeable = False

    @cached_property
    def spread(self) -> float:
        return float(np.ptp(self.frequencies))

    @cached_property
    def by_frequency(self) -> np.ndarray:
        """Their indices, from the slowest to the fastest."""
        return np.argsort(self.frequencies, kind="stable")

    @cached_property
    def ranks(self) -> np.ndarray:
        """The place of each in that order."""
        return np.argsort(self.by_frequency)


def draw(
    model: Model, N: int | None, options: Options, frequencies: ArrayLike | None = None, phases: ArrayLike | None = None
) -> tuple[Model, Oscillators, SystemState, Options]:
    """The arguments of an Integrator. Whatever is given takes the place of a draw, and of what described it."""
    if frequencies is None and isinstance(model.distribution, Measured):
        frequencies = model.distribution.frequencies
    masks = [np.ma.getmask(given) for given in (frequencies, phases) if np.ma.is_masked(given)]  # type: ignore[arg-type]
    if masks and not np.array_equal(masks[0], masks[-1]):
        raise InputError("The frequencies and the phases have different masks: mask the same oscillators in both.")
    omega = None if frequencies is None else finite_array("frequencies", unmasked(frequencies))
    psi = None if phases is None else finite_array("phases", unmasked(phases))
    N = _common_size(fixed_size(model, N), frequencies=omega, phases=psi)
    if psi is None:
        random = np.random.default_rng([options.seed, 1])
        psi = np.zeros(N) if options.start == "aligned" else random.uniform(0, math.tau, N)
    else:
        options = replace(options, start="random" if np.ptp(psi) else "aligned")
    if omega is not None and _is_far_wider(omega, model.distribution):
        model = replace(model, distribution=measured_without_warning(omega))
    state = SystemState(psi / math.tau)
    g = model.distribution
    frame = model.distribution.center
    if omega is None:
        drawn = (
            _on_nodes(model, options) if has_nodes(model) else drawn_frequencies(g, N, options.sampling, options.seed)
        )
        return model, Oscillators(drawn, frame, options.sampling), state, options
    if abs(np.median(omega) - frame) > g.width:
        frame = float(np.median(omega))
    return model, Oscillators(omega, frame, "measured"), state, options


def size_of(model: Model, N: int | None = None) -> int:
    """The N of a run: that of the nodes, or else the one asked for, that of measured frequencies, or the default."""
    N = fixed_size(model, N)
    g = model.distribution
    return N if N is not None else g.frequencies.size if isinstance(g, Measured) else DEFAULT_N


def _on_nodes(model: Model, options: Options) -> Floats:
    if options.sampling != "equiprobable":
        raise InputError(
            f'sampling = "{options.sampling}" cannot be used on a network, where the model fixes each node\'s '
            "frequency. Draw your own, and give them as Measured frequencies."
        )
    return node_frequencies(model)


def _is_far_wider(omega: Floats, g: Distribution) -> bool:
    """The step and the sampling follow the width of g, and would be too coarse for such frequencies."""
    if isinstance(g, Measured) and np.array_equal(g.frequencies, omega):
        return False
    given = np.ptp(np.quantile(omega, QUARTILES))
    described = np.ptp(g.quantile(QUARTILES))
    return bool(WIDER * described < given < WIDTH_RANGE[1])


def _common_size(N: int | None, **given: Floats | None) -> int:
    for name, values in given.items():
        if values is None:
            continue
        if values.ndim != 1:
            raise InputError(f"{name} has shape {values.shape}: give a flat list, one per oscillator.")
        if N is not None and values.size != N:
            raise InputError(f"There are {values.size} {name}, but N = {N}: match them, or leave N out.")
        N = values.size
    return whole("N", DEFAULT_N if N is None else N, 2, LARGEST_N)
