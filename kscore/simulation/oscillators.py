"""The frequencies and phases that a simulation starts from."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from kscore.distributions.shape import WIDTH_RANGE
from kscore.dynamics import Groups, SystemState, groups_of, has_nodes, has_spikes
from kscore.errors import InputError, finite_array, unmasked, whole
from kscore.model import (
    LARGEST_N,
    Model,
    described_by,
    drawn_frequencies,
    fixed_size,
    measured_frequencies,
    node_frequencies,
)
from kscore.simulation.options import SPLIT, Options
from kscore.support import Floats

DEFAULT_N = 1000
QUARTILES = (0.25, 0.75)
WIDER = 1.5
# The r of the scattered populations in a split start, and their lead in radians. Without a lead, no chimera forms.
SPLIT_R = 0.7
SPLIT_LEAD = 0.2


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
    groups = groups_of(model)
    if frequencies is None:
        frequencies = measured_frequencies(model)
    masks = [np.ma.getmask(given) for given in (frequencies, phases) if np.ma.is_masked(given)]  # type: ignore[arg-type]
    if masks and not np.array_equal(masks[0], masks[-1]):
        raise InputError("The frequencies and the phases have different masks: mask the same oscillators in both.")
    omega = None if frequencies is None else finite_array("frequencies", unmasked(frequencies))
    psi = None if phases is None else finite_array("phases", unmasked(phases))
    N = _common_size(fixed_size(model, N), frequencies=omega, phases=psi)
    if psi is None:
        psi = _first_phases(options.start, groups.starts(N), np.random.default_rng([options.seed, 1]))
    else:
        options = replace(options, start="random" if np.ptp(psi) else "aligned")
    if omega is not None and _is_far_wider(omega, model):
        model = described_by(omega, model)
        groups = groups_of(model)
    state = SystemState(psi / math.tau)
    frame = 0.0 if has_spikes(model) else groups.center
    if omega is None:
        drawn = _on_nodes(model, options) if has_nodes(model) else _dealt_out(groups, N, options)
        return model, Oscillators(drawn, frame, options.sampling), state, options
    if abs(np.median(omega) - frame) > groups.width and not has_spikes(model):
        frame = float(np.median(omega))
    return model, Oscillators(omega, frame, "measured"), state, options


def size_of(model: Model, N: int | None = None) -> int:
    """The N of a run: that of the nodes, or else the one asked for, that of measured frequencies, or the default."""
    N = fixed_size(model, N)
    measured = measured_frequencies(model)
    return N if N is not None else DEFAULT_N if measured is None else measured.size


def _first_phases(start: str, starts: np.ndarray, random: np.random.Generator) -> Floats:
    """A split start aligns the first population, and puts each other one at the quantiles of a wrapped Cauchy law."""
    first, *others = np.diff(starts)
    if start != SPLIT:
        return np.zeros(starts[-1]) if start == "aligned" else random.uniform(0, math.tau, starts[-1])
    if not others:
        raise InputError('start = "split" needs two or more populations: give the model some, or another start.')
    halves = (math.pi * ((random.permutation(size) + 0.5) / size - 0.5) for size in others)
    spread = (SPLIT_LEAD + 2 * np.arctan((1 - SPLIT_R) / (1 + SPLIT_R) * np.tan(half)) for half in halves)
    return np.concatenate([np.zeros(first), *spread])


def _dealt_out(groups: Groups, N: int, options: Options) -> Floats:
    """Populations with one distribution take turns at one set of its quantiles. Equal ones would lock in pairs."""
    starts = groups.starts(N)
    frequencies = np.empty(N)
    for number, (g, alike) in enumerate(groups.alike().items()):
        members = [np.arange(starts[a], starts[a + 1]) for a in alike]
        turns = np.concatenate([(np.arange(own.size) + 0.5) / own.size for own in members])
        in_turn = np.concatenate(members)[np.argsort(turns, kind="stable")]
        frequencies[in_turn] = drawn_frequencies(g, in_turn.size, options.sampling, options.seed, number)
    return frequencies


def _on_nodes(model: Model, options: Options) -> Floats:
    if options.sampling != "equiprobable":
        raise InputError(
            f'sampling = "{options.sampling}" cannot be used on a network, where the model fixes each node\'s '
            "frequency. Draw your own, and give them as Measured frequencies."
        )
    return node_frequencies(model)


def _is_far_wider(omega: Floats, model: Model) -> bool:
    """The step and the sampling follow the width of g, and would be too coarse for such frequencies."""
    if np.array_equal(measured_frequencies(model), omega):  # type: ignore[arg-type]
        return False
    given = np.ptp(np.quantile(omega, QUARTILES))
    described = np.ptp([g.quantile(QUARTILES) for g in groups_of(model).distributions])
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
