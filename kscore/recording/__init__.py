"""Signals or phases at even times, with the repairs that make them so, and the times of events."""

from kscore.recording.events import EVENTS, Events, as_events
from kscore.recording.given import as_recording
from kscore.recording.kinds import KINDS, apparent_kind
from kscore.recording.recording import Recording
from kscore.recording.samples import MOST_VALUES, Samples, Window
