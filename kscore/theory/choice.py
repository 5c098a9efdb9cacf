"""The one place that picks a theory for a model."""

from dataclasses import replace

from kscore.model import Model, check_model, is_noisy
from kscore.theory.base import Theory
from kscore.theory.network.theory import NetworkTheory
from kscore.theory.noiseless.identical import NoiselessIdenticalTheory
from kscore.theory.noiseless.theory import NoiselessTheory
from kscore.theory.noisy.identical import NoisyIdenticalTheory
from kscore.theory.noisy.theory import NoisyTheory


def theory_of(model: Model) -> Theory:
    check_model(model)
    if model.network:
        return NetworkTheory(model, theory_of(replace(model, network=None)))
    if not model.distribution.width:
        return NoisyIdenticalTheory(model) if is_noisy(model) else NoiselessIdenticalTheory(model)
    return NoisyTheory(model) if is_noisy(model) else NoiselessTheory(model)
