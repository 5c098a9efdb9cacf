"""The one place that picks a theory for a model."""

from kscore.model import Model, check_model, is_noisy
from kscore.theory.base import Theory
from kscore.theory.noiseless.identical import NoiselessIdenticalTheory
from kscore.theory.noiseless.theory import NoiselessTheory
from kscore.theory.noisy.identical import NoisyIdenticalTheory
from kscore.theory.noisy.theory import NoisyTheory


def theory_of(model: Model) -> Theory:
    check_model(model)
    if not model.distribution.width:
        return NoisyIdenticalTheory(model) if is_noisy(model) else NoiselessIdenticalTheory(model)
    return NoisyTheory(model) if is_noisy(model) else NoiselessTheory(model)
