"""Signals or phases of several oscillators at even times, and the repairs that make them so."""

from kscore.recording.given import as_recording
from kscore.recording.kinds import KINDS, apparent_kind
from kscore.recording.recording import Recording
from kscore.recording.samples import MOST_VALUES, Samples, Window
