"""Identical oscillators with noise, which is then the only scale of frequency."""

from kscore.distributions import Identical, unit_density
from kscore.theory.noisy.population import IdenticalEnsemble
from kscore.theory.noisy.theory import NoisyTheory


class NoisyIdenticalTheory(NoisyTheory):
    @property
    def _width(self) -> float:
        return self.model.noise

    def _ensemble(self) -> IdenticalEnsemble:
        return IdenticalEnsemble(**vars(unit_density(Identical())), noise=1.0)
