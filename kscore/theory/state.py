"""A stationary state of infinitely many oscillators."""

from dataclasses import dataclass

from kscore.support import html_table


@dataclass(frozen=True)
class State:
    """Order parameter r∞, the cluster's frequency Ω∞, and stability. Incoherence has r = 0 and no Ω."""

    r: float
    Omega: float | None
    stable: bool

    def _repr_html_(self) -> str:
        return html_table("Stationary state", {"r": self.r, "Ω": self.Omega, "stable": self.stable})
