"""A cache of compiled code that never stops a program. Numba has no public way to handle its cache's errors."""

from contextlib import suppress
from pathlib import Path
from typing import Any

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
        """Numba's `flush` writes an empty index, which a full disk refuses."""
        with suppress(OSError):
            Path(self._cache_file._index_path).unlink()  # noqa: SLF001


def enable_forgiving_cache(dispatcher: Any, function: Any) -> None:
    """Does what `cache=True` does, which takes no class of cache."""
    with suppress(RuntimeError):  # no folder is writable, so each process compiles for itself
        dispatcher._cache = ForgivingCache(function)  # noqa: SLF001
