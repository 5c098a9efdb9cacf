"""The readers, on bytes that are in no file."""

from kscore.files.frequencies import FrequencyOptions, FrequencyReader
from kscore.files.limits import FREQUENCY_LIMITS, NETWORK_LIMITS, RECORDING_LIMITS
from kscore.files.networks import NetworkOptions, NetworkReader
from kscore.files.signals import SignalOptions, SignalReader
from kscore.files.tables.formats import Contents


def parse_frequencies(content, name, unit="angular", **options):
    return FrequencyReader(Contents(content, name, FREQUENCY_LIMITS), FrequencyOptions(unit=unit, **options)).read()


def parse_network(content, limits=NETWORK_LIMITS, **options):
    return NetworkReader(Contents(content, "file", limits), NetworkOptions(**options)).read()


def signal_reader(content, name="file", limits=RECORDING_LIMITS):
    return SignalReader(Contents(content, name, limits), SignalOptions())
