"""What the writers of the exported script share."""

import textwrap
from typing import NamedTuple

import numpy as np


class Addition(NamedTuple):
    """What a part that is more than numbers adds to the script."""

    imports: str = ""
    lines: str = ""  # before the model is made
    arguments: str = ""  # of the model, each after a comma


def listed(numbers: np.ndarray, per_line: int) -> str:
    values = list(map(repr, numbers.tolist()))
    lines = "\n".join(", ".join(values[i : i + per_line]) + "," for i in range(0, len(values), per_line))
    return f"[\n{textwrap.indent(lines, '    ')}\n]"
