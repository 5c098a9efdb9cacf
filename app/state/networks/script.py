"""A network as lines of the exported script."""

from kscore.model import Model
from kscore.networks import graph_of
from kscore.networks.families import FAMILIES, recipe_for

from ..script_parts import Addition, listed
from ..settings import Settings

EDGES = """# Nodes are numbered in the order of your file. Each source acts on its target.
targets = {targets}
sources = {sources}
weights = {weights}
network = ks.Network(scipy.sparse.coo_array((weights, (targets, sources)), shape=({N}, {N})), seed={seed})
"""
LENGTHS = """lengths = {lengths}
lengths = scipy.sparse.coo_array((lengths, (targets, sources)), shape=({N}, {N}))
network = ks.Network(network, seed={seed}, lengths=lengths)
"""


def network_source(settings: Settings, model: Model) -> Addition:
    network = model.network
    if network is None:
        return Addition()
    if settings.network in FAMILIES:
        recipe = recipe_for(settings.network, network.N, settings.degree, network.seed)
        lines = f"network = ks.Network({recipe.source}, seed={network.seed})\n"
        return Addition("import networkx as nx\n", lines, ", network=network")
    edges = graph_of(network).matrix.tocoo()
    lists = {"targets": listed(edges.row, 16), "sources": listed(edges.col, 16), "weights": listed(edges.data, 5)}
    lengths = graph_of(network).lengths
    lists |= {} if lengths is None else {"lengths": listed(lengths, 5)}
    lines = (EDGES if lengths is None else EDGES + LENGTHS).format(**lists, N=network.N, seed=network.seed)
    return Addition("import scipy.sparse\n", lines, ", network=network")
