"""A network from a file: an edge list or a matrix in any table, or one of the formats made for graphs."""

from kscore.files.networks.reading import NetworkFile, NetworkReading, parse_network, read_network
from kscore.files.networks.request import LIBRARY_LIMITS, Limits, Request
