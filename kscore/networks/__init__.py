"""Who pulls on whom, where the coupling is not all-to-all."""

from kscore.networks.network import Graph, Network, as_network, graph_of, network_without_warning, node_table
