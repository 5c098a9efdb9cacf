"""Numba's compiler, with a cache where one can be had."""

import hashlib
import inspect
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any

from numba import njit

from kscore.support.numba_hooks.cache import enable_forgiving_cache


def compiled(inlines: Sequence[ModuleType] = (), **options: Any) -> Callable[[Any], Any]:
    """Releases the GIL. `inlines` are the other modules whose code goes into the function.

    Numba notices edits only to the function's own file, so their digest goes into the name of its cache.
    """

    def compile_(function: Any) -> Any:
        if inlines:
            digest = hashlib.sha256("".join(map(inspect.getsource, inlines)).encode()).hexdigest()
            function.__qualname__ += f"_{digest[:12]}"
        dispatcher = njit(nogil=True, **options)(function)
        enable_forgiving_cache(dispatcher, function)
        return dispatcher

    return compile_
