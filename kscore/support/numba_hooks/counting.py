"""Numba counts the references to each array that compiled code passes on, and has no public way to stop that."""

from typing import Any

# For a kernel that makes no arrays. Where a step hands on many, counting costs twice as much as a thousand oscillators.
UNCOUNTED: Any = {"_nrt": False}
