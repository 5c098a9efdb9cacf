"""The library's errors, and the checks that raise them."""

import functools
import inspect
import math
import numbers
import reprlib
from collections.abc import Callable, Collection
from typing import ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from kscore.support import Floats

LARGEST_SEED = 2**63 - 1
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class InputError(ValueError):
    """An argument or a file is not valid. The message names the value and says how to correct it.

    Examples
    --------
    >>> try:
    ...     ks.Model(K=4, noise=-1)
    ... except ks.InputError as error:
    ...     print(error)
    noise = -1 is not allowed: give 0 or a number above it.
    """


class TheoryError(InputError):
    """The theory has no answer for these parameters, and the message says why. They can still be simulated.

    Examples
    --------
    >>> try:
    ...     ks.predict(ks.Model(K=-1))
    ... except ks.TheoryError as error:
    ...     print(error)
    The theory covers K ≥ 0, and K = -1. The simulation takes any coupling.
    """


class UnknownOption(InputError, TypeError):
    """Also a TypeError, as for any unknown keyword."""


def naming_unknown_options(
    besides: Callable[[], Collection[str]] = tuple,
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """A misspelt keyword then raises an InputError that lists the right ones. `besides` gives those that ** takes."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        declared = inspect.signature(function).parameters
        own = [name for name, one in declared.items() if one.kind != one.VAR_KEYWORD and name != "self"]

        @functools.wraps(function)
        def checked(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
            known = dict.fromkeys([*own, *besides()])
            for name in named.keys() - known.keys():
                raise UnknownOption(f"{function.__name__}() has no option {name!r}. It takes {', '.join(known)}.")
            return function(*arguments, **named)

        return checked

    return decorate


def finite(name: str, value: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            if math.isfinite(value):
                return float(value)
        except OverflowError:
            pass
    raise InputError(f"{name} = {reprlib.repr(value)} is not allowed: give a finite real number.")


def positive(name: str, value: object) -> float:
    number = finite(name, value)
    if number <= 0:
        raise InputError(f"{name} = {number:g} is not allowed: give a number above 0.")
    return number


def non_negative(name: str, value: object) -> float:
    number = finite(name, value)
    if number < 0:
        raise InputError(f"{name} = {number:g} is not allowed: give 0 or a number above it.")
    return number


def whole(name: str, value: object, lowest: int, highest: int) -> int:
    """Accept 1e5 as well as 100000, since that is how people write sizes."""
    number = finite(name, value)
    exact = int(value) if isinstance(value, numbers.Integral) else int(number)
    if not number.is_integer() or not lowest <= exact <= highest:
        raise InputError(f"{name} = {number:.15g} is not allowed: give a whole number from {lowest:,} to {highest:,}.")
    return exact


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} = {reprlib.repr(value)} is unknown: choose one of {', '.join(choices)}.")
    return value


def finite_array(name: str, values: ArrayLike) -> Floats:
    """Return a fresh float array of any shape."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        array = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold real numbers ({error}).") from error
    bad = np.flatnonzero(~np.isfinite(array))
    if bad.size:
        place = f"{name}[{bad[0]}]" if array.ndim else name
        raise InputError(f"{place} = {array.flat[bad[0]]} is not allowed: give finite numbers only.")
    return array


def unmasked(values: ArrayLike) -> ArrayLike:
    """A flat masked array without its masked entries. Anything else stays as it is."""
    return values.compressed() if isinstance(values, np.ma.MaskedArray) and values.ndim == 1 else values
