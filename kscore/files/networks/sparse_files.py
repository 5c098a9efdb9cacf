"""Matrices that SciPy reads: Matrix Market, its own npz, and MATLAB's sparse variables."""

import io
import re
from typing import Any

import numpy as np
import scipy  # loads each part on first use

from kscore.errors import InputError
from kscore.files.limits import Limits
from kscore.files.networks.entries import checked_entries
from kscore.files.networks.request import MATRIX, NetworkOptions, Source
from kscore.files.tables import Account, Contents, StoredArray, Table
from kscore.networks.conversion import Labels, Matrix
from kscore.support.wording import counted

MARKET = re.compile(r"\s*%%?MatrixMarket\s+matrix\s+(\w+)\s+(\w+)\s+([\w-]+)[ \t]*\n", re.IGNORECASE)
CORNER = 8


class SparseSource(Source):
    """`first` is the number of the first node."""

    def __init__(self, matrix: Any, name: str = "", first: int = 0) -> None:
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)  # SciPy's own loops check no index
        self._entries, self._first = scipy.sparse.coo_array(matrix), first
        rows, columns = self._entries.coords
        shown, corner = (rows < CORNER) & (columns < CORNER), np.zeros(np.minimum(matrix.shape, CORNER))
        corner[rows[shown], columns[shown]] = self._entries.data[shown].real
        self.table = Table(name, StoredArray(corner), range(1, len(corner) + 1), "Row")

    @property
    def promise(self) -> int:
        return 2 if len(set(self._entries.shape)) == 1 else 0

    def read(self, request: NetworkOptions, account: Account) -> tuple[Matrix, Labels]:
        account.taken["kind"] = MATRIX
        account.rows = account.places = range(len(self.table.rows))
        _check_declared(self._entries.shape, self._entries.nnz, request.limits)
        if self._entries.dtype.kind == "c":
            raise InputError("The matrix has complex entries: give real weights.")
        matrix = self._entries.astype(float).tocsr()
        if repeats := self._entries.nnz - matrix.nnz:
            account.doubt(f"The matrix has {counted(repeats, 'repeated position')}, whose values were added.")
        labels = range(self._first, self._first + matrix.shape[0])
        return checked_entries(matrix, labels, request, account), labels


def market_source(text: str, name: str, limits: Limits) -> Source:
    banner = MARKET.match(text)
    if not banner:
        raise InputError(f"{name} needs a first line such as '%%MatrixMarket matrix coordinate real general'.")
    layout, field, symmetry = (word.lower() for word in banner.groups())
    body = re.sub(r"(?m)^[ \t]*+%.*", "", text[banner.end() :]).strip() + "\n"
    # SciPy would read 0,5 as 0.
    if odd := re.search(r"[^-+.\deE \t\n]", body, re.ASCII):
        line = body[body.rfind("\n", 0, odd.start()) + 1 : body.find("\n", odd.start())]
        raise InputError(f"{name} holds {line[:40]!r}: give finite numbers with a decimal point.")
    sizes = [int(word) for word in body[:100].partition("\n")[0].split() if word.isdigit()]
    if len(sizes) != (3 if layout == "coordinate" else 2):
        raise InputError(f"{name} does not give its size on the line after the comments.")
    _check_declared(sizes[:2], sum(sizes[2:]), limits)
    if layout != "coordinate" and sizes[0] ** 2 > limits.cells:
        raise InputError(f"{name} is past the limit of {limits.cells:,} cells in a table.")
    field = "real" if field == "integer" else field  # or a fraction would be cut off
    try:
        content = f"%%MatrixMarket matrix {layout} {field} {symmetry}\n{body}".encode()
        return SparseSource(scipy.io.mmread(io.BytesIO(content)), first=1)
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InputError(f"{name} is not a valid Matrix Market file ({str(error)[:100]}).") from error


def npz_source(file: Contents) -> Source:
    try:
        _check_declared(file.value["shape"].tolist(), 0, file.limits)
        return SparseSource(scipy.sparse.load_npz(io.BytesIO(file.content)))
    except InputError:
        raise
    except Exception as error:  # each wrong entry fails in its own way
        raise InputError(f"{file.name} is not a valid sparse matrix of SciPy's ({str(error)[:100]}).") from error


def _check_declared(shape: Any, entries: int, limits: Limits) -> None:
    """Before anything of that size is made."""
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"The matrix has shape {tuple(shape)}, and is not square: give one row for each node.")
    limits.check_network(nodes=shape[0], entries=entries)
