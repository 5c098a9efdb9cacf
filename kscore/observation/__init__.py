"""Describing a recording without a model: from signals, phases or events to an Observation."""

from kscore.observation.entry import describe, observe
from kscore.observation.result import Observation
