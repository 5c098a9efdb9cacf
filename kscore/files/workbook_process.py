"""A program that reads a workbook from its input, and prints its sheets as JSON, or one sentence on what is wrong.

It runs apart because a bad workbook can make calamine panic, or fill the memory and abort its process.
"""

import contextlib
import io
import json
import sys

from python_calamine import CalamineWorkbook, PasswordError

MOST_MEMORY = 1_500_000_000


def read(content: bytes, most_cells: int) -> dict[str, list] | str:
    title, tables = "", {}
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for title in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(title)
            rows, columns = sheet.end or (0, 0)
            most_cells -= (rows + 1) * (columns + 1)
            if most_cells < 0:
                return "spans more cells than the limit: copy the frequencies to a new workbook"
            tables[title] = sheet.to_python(skip_empty_area=False)
    except PasswordError:
        return "is protected by a password: save it without one"
    except BaseException as error:  # a panic is no Exception
        where = f" in sheet {title!r}" if title else ""
        return f"is a damaged workbook{where} ({str(error)[:100]}): copy the frequencies to a new one"
    return tables


if __name__ == "__main__":
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    sys.stdout.write(json.dumps(read(sys.stdin.buffer.read(), int(sys.argv[1])), default=str))
