"""Numbers that are valid as they stand, but may not be what was meant."""

import math
import re
import statistics
from collections.abc import Iterable, Sequence

from kscore.files.choices import NeedsChoice
from kscore.files.tables.cells import Stored, is_number
from kscore.files.tables.table import PREAMBLE, Cells, StoredArray, Table, cell_at

FEWEST_ALIKE = 4
TELLING_COUNT = 40  # of so many whole thousands, one all but surely ends in 0
GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
DECIMALS = re.compile(r"[-+]?\d+(?:[.,](\d*))?")


def thousands_doubt(series: Iterable[Cells], mark: str) -> str:
    """For 1.040 beside 980, where `mark` was only assumed to be the decimal one. Asks if thousands fit better."""
    marked: list[str] = []
    written = []
    for cells in series:
        if isinstance(cells, StoredArray):
            return ""
        written.append(cells)
        for cell in cells if mark in "".join(cells) else ():
            if mark in cell and is_number(cell):
                if isinstance(cell, Stored) or not GROUPED.fullmatch(cell):
                    return ""
                marked.append(cell)
    if not marked or (len(marked) > TELLING_COUNT and not any(cell.endswith("0") for cell in marked)):
        return ""
    plain = [abs(int(cell)) for cells in written for cell in cells if re.fullmatch(r"[-+]?[1-9]\d{0,17}", cell)]
    if not plain or max(plain) >= 1000:
        return ""
    whole = statistics.median_low(plain)
    fraction = statistics.median_low(abs(float(cell.replace(",", "."))) for cell in marked)
    beside = f"Beside {whole}, the value {marked[0]}"
    thousands = marked[0].replace(mark, "")
    if whole > math.sqrt(1000) * fraction:
        other = "," if mark == "." else "."
        raise NeedsChoice(f"{beside} may be {thousands}, and then the decimal mark is {other!r}.", "decimal")
    return f"{beside} was read as a fraction. If it is {thousands}, choose the other decimal mark."


def ending_doubt(table: Table) -> str:
    """For a text that ends without a line break, in a number that is shorter than all those above it."""
    if table.ends_whole or not table.rows[-1]:
        return ""
    place = len(table.rows[-1]) - 1
    cells = [cell_at(cells, place) for cells in table.rows[-PREAMBLE:]]
    last = DECIMALS.fullmatch(cells[-1])
    above = [found for found in map(DECIMALS.fullmatch, cells[:-1]) if found]
    if last is None or len(above) < FEWEST_ALIKE:
        return ""
    decimals = {len(found[1] or "") for found in above}
    lacks_decimals = len(decimals) == 1 and len(last[1] or "") < min(decimals)
    if lacks_decimals or len(last[0]) + 2 <= min(len(found[0]) for found in above):
        return f"{table.place(-1)} ends in {last[0]}, which is shorter than the numbers above it: it may be cut off."
    return ""


def other_readings(lines: Sequence[Cells]) -> list[list[Cells]]:
    """The lines without their marks of thousands, if a cell such as 1.040 may have one. Sums may only add up so."""
    found = next(filter(None, (GROUPED.fullmatch(cell) for cells in lines for cell in cells)), None)
    if found is None:
        return []
    mark = re.compile(rf"(?<=\d)[{found[1]}](?=\d{{3}}\b)")
    return [[[mark.sub("", cell) for cell in cells] for cells in lines]]
