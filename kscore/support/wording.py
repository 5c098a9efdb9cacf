"""Counts, lists and measurements as they stand in a sentence."""

import math
import textwrap
from collections.abc import Sequence

WIDTH = 100


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(repr(item[:40]) if isinstance(item, str) else str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def mid_sentence(words: str) -> str:
    return words[:1].lower() + words[1:]


def as_list(sentences: Sequence[str]) -> list[str]:
    return [textwrap.fill(sentence, WIDTH, initial_indent="- ", subsequent_indent="  ") for sentence in sentences]


def with_error(value: float, error: float, unit: str = "") -> str:
    """To the error's second digit."""
    if not math.isfinite(error):
        return "not determined"
    digit = math.floor(math.log10(error)) - 1 if error else 0
    if not -9 <= digit <= 4:
        return f"{value:.3g} ± {error:.2g} {unit}".strip()
    value = round(value, -digit) + 0.0
    error = round(error, -digit)
    decimals = max(-digit, 0)
    return f"{value:.{decimals}f} ± {error:.{decimals}f} {unit}".strip()
