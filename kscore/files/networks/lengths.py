"""The lengths of the edges, from a column beside the weights or from a second table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from kscore.errors import InputError
from kscore.files.archives import member_of, members_of
from kscore.files.limits import Limits
from kscore.files.networks.request import EDGES, SUM, UNWEIGHTED, NetworkOptions, Source
from kscore.files.tables import Account, Contents
from kscore.networks.conversion import Labels, Matrix

LENGTHS = re.compile(r"length|distance|(?<![a-z])(len|dist)(?![a-z])", re.IGNORECASE)
WEIGHTS = re.compile(r"weight|adjacency|(?<![a-z])(cm|sc)(?![a-z])", re.IGNORECASE)


def pair_among(names: Sequence[str]) -> tuple[int, int] | None:
    """The indices of the weights and of the lengths, if the names leave no doubt."""
    endings = [PurePosixPath(name).name for name in names]
    lengths = [index for index, name in enumerate(endings) if LENGTHS.search(name)]
    others = [index for index in range(len(names)) if index not in lengths]
    weights = others if len(others) == 1 else [index for index in others if WEIGHTS.search(endings[index])]
    return (weights[0], lengths[0]) if len(weights) == len(lengths) == 1 else None


def pair_in_archive(content: bytes, name: str, limits: Limits) -> tuple[Contents, Contents] | None:
    """The weights and the lengths, if this is a zip archive of both."""
    members = members_of(content)
    if not (pair := pair_among(members)):
        return None
    paths = (members[index] for index in pair)
    weights, lengths = (
        Contents(member_of(content, path, name, limits.unpacked_bytes), PurePosixPath(path).name[:120], limits)
        for path in paths
    )
    return weights, lengths


def lengths_in_column(source: Source, request: NetworkOptions, account: Account) -> tuple[Matrix, Labels]:
    """The source is read again, with that column for its weights. Edges that are added up get their mean length."""
    ends = None if request.columns is None else [place + 1 for place in account.places[:2]]
    again = replace(request, lengths=None, columns=ends, directed=account.taken.get("directed"))
    second = Account()
    if "lengths" not in account.offered:
        raise InputError(f"lengths = {str(request.lengths)[:40]!r} names no file, sheet, variable or column.")
    try:
        lengths, labels = source.read(replace(again, weight=request.lengths), second)
    except InputError as error:
        finding = getattr(error, "finding", error)
        raise InputError(f"The lengths, which are read like weights, are at fault. {finding}") from error
    if request.parallel == SUM:
        lengths = lengths.multiply(source.read(replace(again, weight=UNWEIGHTED), Account())[0].power(-1))
    account.taken["lengths"] = second.taken["weight"]
    return lengths, labels


def lengths_in_table(source: Source, name: str, request: NetworkOptions, account: Account) -> tuple[Matrix, Labels]:
    """What the user has stated of the weights' rows and columns does not hold for it."""
    alike = NetworkOptions(kind=request.kind, directed=request.directed, decimal=request.decimal, limits=request.limits)
    second = Account()
    try:
        found = source.read(alike, second)
    except InputError as error:
        raise InputError(f"The lengths in {name[:60]!r} cannot be read. {getattr(error, 'finding', error)}") from error
    if second.taken["kind"] == EDGES and not second.taken.get("weight"):
        offered = second.offered.get("weight", [])
        if len(offered) != 1:
            raise InputError(f"The lengths in {name[:60]!r} need one column of numbers beside the nodes.")
        second = Account()
        found = source.read(replace(alike, weight=offered[0]), second)
    account.doubt(*(f"In the lengths: {doubt}" for doubt in second.doubts))
    account.taken["lengths"] = name
    return found
