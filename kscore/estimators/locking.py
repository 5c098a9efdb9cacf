"""Which oscillators are locked, decided from a run's own record."""

from typing import NamedTuple

import numpy as np

from kscore.dynamics import has_spikes, oscillator_of
from kscore.estimators.cluster import is_steady, within_reach
from kscore.estimators.group_sums import GroupSums
from kscore.estimators.node_sums import NodeSums
from kscore.model import Model
from kscore.support import Floats, Mask

LARGEST_LEAD = 0.5  # of its field, by which a noisy oscillator with inertia may gain on the cluster


class Survey(NamedTuple):
    """What a stretch of a run has shown."""

    mean_r: float
    variance_r: float
    Omega: float
    frame: float
    nodes: NodeSums | None
    groups: GroupSums | None


def find_locked(model: Model, frequencies: Floats, survey: Survey) -> Mask:
    """The paper's rule would mark some oscillators even in incoherence, so the spread of r comes first."""
    if has_spikes(model) and survey.nodes:
        return survey.nodes.keep_pace_with(0)
    return _reached(model, frequencies, survey) & is_steady(survey.mean_r, survey.variance_r)


def _reached(model: Model, frequencies: Floats, survey: Survey) -> Mask:
    """Those with |ω − Ω| ≤ |K|⟨r⟩, or with their own mean field in place of that."""
    nodes = survey.nodes
    if nodes is None:
        groups = survey.groups
        return groups.locked(frequencies) if groups else within_reach(frequencies, model.K, survey.mean_r, survey.Omega)
    is_near = np.abs(frequencies - survey.Omega) <= nodes.fields
    if oscillator_of(model).follows_field:
        return is_near
    rate = survey.Omega - survey.frame
    if not model.noise:
        return nodes.keep_pace_with(rate)
    return is_near & (abs(nodes.frequencies - rate) < LARGEST_LEAD * nodes.fields)
