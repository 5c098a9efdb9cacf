"""A recording of several oscillators, chosen from a file's tables."""

from kscore.files.signals.reading import SignalReader, SignalReading, read_signals
from kscore.files.signals.request import LAYOUTS, SignalOptions
