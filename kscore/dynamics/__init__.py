"""The equation, as parts: fields, which say who acts on whom, and oscillators, which say how one unit moves.

    dθ_i = [ω_i + Im(H_i e^{−iθ_i})] dt + √(2D) dW_i,    where H_i is the sum of the model's fields.

docs/architecture.md shows how to add a part.
"""

from kscore.dynamics.fields.all_to_all import AllToAll, largest_coupling
from kscore.dynamics.oscillators.noise import Noise, largest_noise
from kscore.dynamics.oscillators.phase import Phase
from kscore.dynamics.parameters import Parameter, Unit
from kscore.dynamics.part import Coupling, Field, Oscillator, Part, Saved, Setup, SystemState
from kscore.dynamics.registry import (
    PARTS,
    axis_names,
    coupling_of,
    has_ages,
    has_band,
    has_nodes,
    parameters,
    parts_of,
    refusal,
    values_of,
)
