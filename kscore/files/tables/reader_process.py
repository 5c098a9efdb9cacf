"""A program that reads a workbook or a MATLAB file from its input. It writes a pickle of the content or of a complaint.

It runs apart because a bad file can make its reader crash, or fill the memory.
"""

import contextlib
import datetime
import io
import pickle
import sys
from array import array
from typing import Any

MOST_MEMORY = 1_500_000_000


def workbook(file: io.BytesIO, most_cells: int) -> dict[str, tuple[bool, list[list[Any]], array]] | str:
    """For each sheet: whether it is hidden, its rows, and any last rows of nothing but numbers in one array."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

    title, sheets = "", {}
    try:
        book = CalamineWorkbook.from_filelike(file)
        for about in book.sheets_metadata:
            sheet = book.get_sheet_by_name(title := about.name)
            height, width = sheet.end or (0, 0)
            if (most_cells := most_cells - (height + 1) * (width + 1)) < 0:
                return f"reaches out to row {height + 1:,} and column {width + 1:,}, past the limit on cells"
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            numbers = array("d")
            with contextlib.suppress(TypeError):  # long sheets are much quicker this way
                numbers, rows = array("d", [cell for row in rows[1000:] for cell in row]), rows[:1000]
            sheets[title] = about.visible != SheetVisibleEnum.Visible, [list(map(_plain, row)) for row in rows], numbers
    except PasswordError:
        return "is protected by a password: save it without one"
    except BaseException as error:  # a panic is no Exception
        if "limit" in str(error):
            return f"spans more cells than the limit: look for a stray cell far out in sheet {title!r}"
        where = f" in sheet {title!r}" if title else ""
        return f"is a damaged workbook{where} ({str(error)[:100]}): copy the table to a new one"
    return sheets


def matlab(file: io.BytesIO, most_cells: int) -> dict[str, Any] | str:
    from scipy.io import loadmat

    try:
        stored = {name: x for name, x in loadmat(file, simplify_cells=True).items() if not name.startswith("__")}
    except NotImplementedError:
        return "is in MATLAB's format 7.3: save it with the option -v7"
    except Exception as error:
        return f"is a damaged MATLAB file ({str(error)[:100]})"
    objects: list[Any] = []
    plain = _without_objects(stored, objects)
    if objects and not _has_array(plain):
        return "holds a MATLAB object, such as a table or a string: save plain arrays, as table2array gives them"
    return plain


def _without_objects(value: Any, objects: list[Any]) -> Any:
    """SciPy hands an object over as a few numbers that refer to its content. Those join `objects`."""
    from scipy.io.matlab import MatlabOpaque

    if isinstance(value, MatlabOpaque):
        objects.append(value)
        return None
    if isinstance(value, dict):
        return {key: _without_objects(part, objects) for key, part in value.items()}
    return [_without_objects(part, objects) for part in value] if isinstance(value, list) else value


def _has_array(value: Any) -> bool:
    if isinstance(value, dict | list):
        return any(map(_has_array, value.values() if isinstance(value, dict) else value))
    return getattr(value, "size", 0) > 1 and value.dtype.kind in "fiub"


def _plain(cell: Any) -> Any:
    """A duration keeps the look of hours and minutes."""
    if not isinstance(cell, datetime.timedelta):
        return cell
    minutes, milliseconds = divmod(round(1000 * abs(cell.total_seconds())), 60_000)
    sign = "-" if cell.days < 0 else ""
    return f"{sign}{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}".removesuffix(".000")


if __name__ == "__main__":
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    read = {"workbook": workbook, "matlab": matlab}[sys.argv[1]]
    sys.stdout.buffer.write(pickle.dumps(read(io.BytesIO(sys.stdin.buffer.read()), int(sys.argv[2]))))
