"""The options for populations, and for who is driven."""

from dataclasses import dataclass, replace
from typing import Annotated, Any

from kscore.cli.options import FrequencyOptions, NetworkOptions, option, split_list
from kscore.distributions import Distribution
from kscore.dynamics import Forcing, Populations
from kscore.errors import InputError
from kscore.files.notation import parse_number

PANEL = "Populations"
MATRIX_HELP = "The matrix that multiplies K, with / between its rows, as in 0.6,0.4/0.4,0.6."


@dataclass(frozen=True)
class PopulationOptions:
    populations: Annotated[str | None, option("populations", MATRIX_HELP, PANEL, metavar="MATRIX")] = None
    shares: Annotated[str | None, option("shares", "Each one's part of N, with commas.", PANEL, metavar="LIST")] = None
    centers: Annotated[
        str | None, option("centers", "Each one's centre of frequencies, with commas.", PANEL, metavar="LIST")
    ] = None
    forced: Annotated[
        str | None, option("forced", "Drive only these nodes, or populations counted from 1.", PANEL, metavar="LIST")
    ] = None

    def model_fields(self, frequencies: FrequencyOptions, wiring: NetworkOptions, seed: int) -> dict[str, Any]:
        """All but the model's numbers."""
        network = wiring.chosen()
        fields = {"distribution": frequencies.chosen(network, seed), "network": network}
        populations = self._populations(frequencies)
        if (names := split_list(self.forced)) is None:
            return fields | {"populations": populations}
        by_text = {str(label): label for label in getattr(network, "labels", ())}
        if not (by_text or populations):
            raise InputError("--forced names nodes or populations: add --network or --populations.")
        forcing = Forcing(0, 0, nodes=list(dict.fromkeys(by_text.get(name, name) for name in names)))
        return fields | {"populations": populations, "forcing": forcing}

    def _populations(self, frequencies: FrequencyOptions) -> Populations | None:
        if self.populations is None:
            if self.shares or self.centers:
                raise InputError("--shares and --centers describe populations: add --populations.")
            return None
        rows = [_numbers("populations", row) for row in self.populations.replace(";", "/").split("/")]
        if any(len(row) != len(rows) for row in rows):
            raise InputError(f"--populations is not square: give {len(rows)} numbers in each of its {len(rows)} rows.")
        shares = _numbers("shares", self.shares) if self.shares else None
        return Populations(rows, shares, self._distributions(frequencies))

    def _distributions(self, frequencies: FrequencyOptions) -> list[Distribution] | None:
        if self.centers is None:
            return None
        if frequencies.frequencies:
            raise InputError("--centers cannot move your own frequencies: leave it out.")
        return [replace(frequencies, center=center).chosen(None) for center in _numbers("centers", self.centers)]


def _numbers(name: str, text: str) -> list[float]:
    return [parse_number(name, item) for item in text.split(",")]
