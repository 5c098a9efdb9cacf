"""Weights among the named attributes of edges, as NetworkX has them."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from kscore.errors import InputError
from kscore.files.networks.headers import MOST_COLUMNS, WEIGHT
from kscore.files.networks.request import NetworkOptions
from kscore.files.tables import Account
from kscore.support import Floats
from kscore.support.wording import counted, listed

NO_WEIGHTS = ("id", "key", "label", "networkx_key")


def attribute_weights(
    attributes: Sequence[Mapping[str, Any]], request: NetworkOptions, account: Account, place: Callable[[int], str]
) -> Floats:
    """An edge without the attribute has the weight 1."""
    examples = {key: value for found in attributes for key, value in found.items() if key not in NO_WEIGHTS}
    numeric = [key for key, value in examples.items() if not math.isnan(_number(value))][:MOST_COLUMNS]
    account.offered["lengths"] = numeric
    account.offered["weight"] = numeric = [key for key in numeric if key != request.lengths]
    if request.lengths is not None and (lacking := sum(request.lengths not in found for found in attributes)):
        raise InputError(f"The lengths do not match the edges: {lacking:,} have no {str(request.lengths)[:40]!r}.")
    account.taken["weight"] = key = _chosen([key for key in examples if key != request.lengths], request)
    if key is None:
        if numeric and request.weight is None:
            account.doubt(f"The edges' {listed(numeric)} were not used. Choose the weights if they stand there.")
        return np.ones(len(attributes))
    weights = np.array([_number(found.get(key, 1)) for found in attributes])
    if (bad := np.flatnonzero(~np.isfinite(weights))).size:
        written = str(attributes[bad[0]][key])[:40]
        raise InputError(f"{place(int(bad[0]))} has the weight {written!r}: give a finite number, or 0 for no edge.")
    if lacking := sum(key not in found for found in attributes):
        account.doubt(f"The weight 1 was given to {counted(lacking, 'edge')} without {key[:40]!r}.")
    return weights


def _chosen(keys: list[str], request: NetworkOptions) -> str | None:
    if request.ignores_weights:
        return None
    if request.weight is None:
        return "weight" if "weight" in keys else next(filter(WEIGHT.fullmatch, keys), None)
    if request.weight not in keys:
        raise InputError(f"weight = {request.weight!r} is no attribute of the edges: choose {listed([*keys, 'none'])}.")
    return str(request.weight)


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
