"""The fit as a generator that hands out its simulations, so that the caller chooses where and when they run."""

from collections.abc import Callable, Generator, Iterable
from functools import partial
from typing import Any, TypeVar

Result = TypeVar("Result")
Batch = list[Callable[[], Any]]
# Yields batches of calls that may run side by side, is sent their results in order, and returns its own result.
Batched = Generator[Batch, list[Any], Result]


def for_each(function: Callable[[int], Any], numbers: Iterable[int]) -> Batch:
    return [partial(function, number) for number in numbers]
