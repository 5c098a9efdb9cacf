"""The one door from a public object to the internal one behind it.

Whatever a public class shows stays for good, so it shows little. The package's own code works with its core.
"""

from typing import Any, Protocol, TypeVar

Core = TypeVar("Core", covariant=True)
Public = TypeVar("Public")


class Facade(Protocol[Core]):
    @property
    def __core__(self) -> Core: ...


def core_of(facade: Facade[Core]) -> Core:
    return facade.__core__


def facade_around(core: object, kind: type[Public]) -> Public:
    facade: Any = object.__new__(kind)
    facade.__core__ = core
    return facade
