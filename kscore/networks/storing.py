"""A network as plain settings and arrays, for a run file."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import scipy  # loads each part on first use

from kscore.networks.network import Network, graph_of, network_without_warning

PARTS = ("data", "indices", "indptr")


def stored_network(network: Network) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    labels = network.labels
    matrix = graph_of(network).matrix
    record = {"seed": network.seed, "labels": None if labels == range(network.N) else list(map(plain, labels))}
    lengths = graph_of(network).lengths
    arrays = {f"network.{part}": getattr(matrix, part) for part in PARTS}
    return record, arrays if lengths is None else arrays | {"network.lengths": lengths}


def restored_network(record: dict[str, Any], arrays: Mapping[str, np.ndarray]) -> Network:
    data, indices, starts = (arrays[f"network.{part}"] for part in PARTS)
    matrix = scipy.sparse.csr_array((data, indices, starts), shape=(len(starts) - 1,) * 2)
    matrix.check_format(full_check=True)  # the compiled loops index by these, and check nothing
    labels = None if record["labels"] is None else list(map(hashable, record["labels"]))
    stored = arrays.get("network.lengths")
    lengths = None if stored is None else scipy.sparse.csr_array((stored, indices, starts), shape=matrix.shape)
    return network_without_warning(network_without_warning(matrix, lengths=lengths), record["seed"], labels)


def plain(label: object) -> object:
    """Numbers, text and tuples of them come back as they were. Anything else comes back as its text."""
    label = label.item() if isinstance(label, np.generic) else label
    if isinstance(label, tuple):
        return list(map(plain, label))
    return label if isinstance(label, str | int | float) else str(label)


def hashable(label: Any) -> Hashable:
    return tuple(map(hashable, label)) if isinstance(label, list) else label
