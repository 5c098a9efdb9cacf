"""A model in units of its own frequency scale, with frequencies counted from its centre, and its feedback loop."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kscore.distributions import Distribution, Measured, measured_without_warning, unit_density
from kscore.dynamics import groups_of, reference_of
from kscore.dynamics.fields.forcing import strengths_by_group
from kscore.errors import TheoryError
from kscore.model import Model, frequency_scale, is_noisy
from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.feedback import SMALLEST_FREQUENCY, Loop
from kscore.theory.fields.groups import A, B, Group, IdenticalGroup, NoiselessGroup, NoisyGroup
from kscore.theory.fields.inertial import LARGEST_DAMPING, InertialGroup, damped
from kscore.theory.noiseless.population import NoiselessEnsemble
from kscore.theory.noisy.population import IdenticalEnsemble, NoisyEnsemble
from kscore.theory.noisy.theory import check_noise

MOST_GROUPS = 6
LONGEST_DELAY = 30.0  # times the pull, or the width. The number of states grows with it
STRONGEST_PULL = 1e4  # widths


class Solution(NamedTuple):
    """A stationary state: each population's Z, in the frame that turns at Ω. Incoherence has Ω = 0."""

    Z: tuple[complex, ...]
    Omega: float


@dataclass(frozen=True)
class System:
    groups: tuple[Group, ...]
    shares: tuple[float, ...]
    coupling: tuple[tuple[complex, ...], ...]  # with the angle by which the centre turns within the delay
    delay: float
    drive: tuple[float, ...]
    drive_frequency: float | None

    @cached_property
    def matrix(self) -> Complexes:
        return np.array(self.coupling)

    @cached_property
    def pull(self) -> float:
        return float(np.abs(self.matrix).sum(axis=1).max())

    @property
    def is_forced(self) -> bool:
        return self.drive_frequency is not None

    @property
    def incoherence(self) -> Solution:
        return Solution((0j,) * len(self.groups), 0.0)

    def fields(self, Z: Complexes, Omega: Floats) -> Complexes:
        """The populations are on the last axis."""
        return Z @ self.matrix.T * np.exp(-1j * self.delay * Omega)[..., None] + self.drive

    def fields_of(self, solution: Solution) -> Complexes:
        return self.fields(np.array(solution.Z), np.array(solution.Omega))

    def turns_freely(self, solution: Solution) -> bool:
        return any(solution.Z) and not self.is_forced

    def edges(self, solution: Solution) -> Floats:
        """Frequencies from 0 on, from which refinement misses no feature of the loop."""
        strengths = np.abs(self.fields_of(solution))
        edges = [group.edges(p, solution.Omega) for group, p in zip(self.groups, strengths, strict=True)]
        if self.delay:
            farthest = max(np.abs(group.frequencies() - solution.Omega).clip(max=20).max() for group in self.groups)
            edges.append(np.arange(0, min(farthest + 3 * self.pull, 500 / self.delay), 1.5 / self.delay))
        found = np.unique(np.concatenate([[0], *edges]))
        return found[np.diff(found, prepend=-1) > 1e-9 * found]


class Feedback:
    """The loop about a state, at `nu` and then at its negatives. Each population is in its own frame."""

    def __init__(self, system: System, solution: Solution, nu: Floats) -> None:
        H = system.fields_of(solution)
        self.strengths = np.abs(H)
        self.turns = np.exp(1j * np.angle(H))
        if system.turns_freely(solution):
            nu = np.maximum(nu, SMALLEST_FREQUENCY * min(self.strengths.max(), 1))
        self.nu = np.concatenate([nu, -nu])
        each = zip(system.groups, self.strengths.tolist(), strict=True)
        self.terms = np.array([group.terms(p, solution.Omega, self.nu) for group, p in each])
        halves = system.matrix * self.turns / self.turns[:, None] / 2
        self.M = halves[..., None] * np.exp(-1j * system.delay * (self.nu + solution.Omega))
        both = self.terms.sum(axis=1)
        self.loop = Loop(both[:, A], both[:, B], self.M)


def system_of(model: Model) -> System:
    groups = groups_of(model)
    unit = frequency_scale(model)
    center = groups.center
    reference = reference_of(model)
    if len(groups.names) > MOST_GROUPS:
        raise TheoryError(f"The theory covers up to {MOST_GROUPS} populations. The simulation takes more.")
    matrix = groups.matrix * np.exp(-1j * center * model.delay) / unit
    system = System(
        tuple(_group(model, g, center, unit) for g in distributions_of(model)),
        groups.shares,
        tuple(map(tuple, matrix.tolist())),
        model.delay * unit,
        tuple((strengths_by_group(model) / unit).tolist()),
        reference and (reference.frequency - center) / unit,
    )
    if max(system.pull, 1) * system.delay > LONGEST_DELAY:
        raise TheoryError(
            f"The theory covers a delay of up to {LONGEST_DELAY:g} over K or the width. It still simulates."
        )
    if max(system.pull, *map(abs, system.drive), abs(system.drive_frequency or 0)) > STRONGEST_PULL:
        raise TheoryError(f"The theory covers fields of up to {STRONGEST_PULL:,.0f} widths. It still simulates.")
    return system


def distributions_of(model: Model) -> tuple[Distribution, ...]:
    """Populations that share one list of frequencies each have a part of it."""
    groups = groups_of(model)
    g = model.distribution
    if not isinstance(g, Measured) or len(groups.names) == 1 or groups.distributions[0] is not g:
        return groups.distributions
    parts = np.split(g.frequencies, groups.starts(g.frequencies.size)[1:-1])
    if not all(map(np.ptp, parts)):
        raise TheoryError("The theory needs frequencies that differ within each population.")
    return tuple(map(measured_without_warning, parts))


def _group(model: Model, g: Distribution, center: float, unit: float) -> Group:
    noise = model.noise if is_noisy(model) else 0.0
    width = g.width or noise
    place = (g.center - center) / unit
    if model.inertia and (not width or noise * model.inertia > LARGEST_DAMPING):
        raise TheoryError(f"With inertia, the theory needs a width or some noise, and D·m up to {LARGEST_DAMPING:g}.")
    if not width:
        return IdenticalGroup(place)
    check_noise(noise, width)
    shape = vars(unit_density(g))
    noisy = (NoisyEnsemble if g.width else IdenticalEnsemble)(**shape, noise=noise / width)
    if model.inertia:
        return InertialGroup(place, width / unit, damped(noisy), model.inertia * unit, noise > 0)
    return (
        NoisyGroup(place, width / unit, noisy)
        if noise
        else NoiselessGroup(place, width / unit, NoiselessEnsemble(**shape))
    )
