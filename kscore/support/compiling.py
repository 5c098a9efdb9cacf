"""Numba's compiler, with a cache where one can be had."""

import hashlib
import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache


class ForgivingCache(FunctionCache):
    """A full disk or a damaged file costs a compilation. Numba's own cache would raise from the function's call."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            self._drop_index()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:
            # The index is written first, and may now point to the code of an earlier version of the function.
            self._drop_index()

    def _drop_index(self) -> None:
        with suppress(OSError):
            Path(self._cache_file._index_path).unlink()  # noqa: SLF001


def compiled(inlines: Sequence[ModuleType] = (), **options: Any) -> Callable[[Any], Any]:
    """Releases the GIL. `inlines` are the other modules whose code goes into the function.

    Numba notices edits only to the function's own file, so their digest goes into the name of its cache.
    """

    def compile_(function: Any) -> Any:
        if inlines:
            digest = hashlib.sha256("".join(map(inspect.getsource, inlines)).encode()).hexdigest()
            function.__qualname__ += f"_{digest[:12]}"
        dispatcher = njit(nogil=True, **options)(function)
        with suppress(RuntimeError):  # no folder is writable, so each process compiles for itself
            dispatcher._cache = ForgivingCache(function)  # noqa: SLF001  (as `cache=True` does)
        return dispatcher

    return compile_
