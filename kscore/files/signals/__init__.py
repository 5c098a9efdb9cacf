"""A recording of several oscillators, chosen from a file's tables."""

from kscore.files.signals.reading import SignalFile, SignalReading, parse_signals, read_signals
from kscore.files.signals.request import LAYOUTS, Account, Limits, Request
