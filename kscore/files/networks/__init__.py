"""A network from a file: an edge list or a matrix in any table, or one of the formats made for graphs."""

from kscore.files.networks.reading import NetworkReader, NetworkReading, read_network, read_network_at
from kscore.files.networks.request import NetworkOptions
