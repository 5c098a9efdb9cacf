"""The equation, as parts: fields, which say who acts on whom, and oscillators, which say how one unit moves.

    m θ̈_i + θ̇_i = ω_i + Im(H_i e^{−iθ_i}) + √(2D) ξ_i(t),    where H_i is the sum of the model's fields.

docs/architecture.md shows how to add a part.
"""

from kscore.dynamics.fields.all_to_all import AllToAll
from kscore.dynamics.fields.delay import Delay
from kscore.dynamics.fields.forcing import Forced, Forcing
from kscore.dynamics.fields.populations import InPopulations, Populations
from kscore.dynamics.fields.strength import largest_coupling
from kscore.dynamics.groups import Groups
from kscore.dynamics.oscillators.inertial import Inertial
from kscore.dynamics.oscillators.noise import Noise, largest_noise
from kscore.dynamics.oscillators.phase import Phase
from kscore.dynamics.oscillators.theta import Theta
from kscore.dynamics.parameters import Parameter, Unit
from kscore.dynamics.part import Coupling, Field, Oscillator, Part, Reference, Saved, Setup, SystemState
from kscore.dynamics.registry import (
    PARTS,
    axis_names,
    coupling_of,
    given_parts,
    groups_of,
    has_ages,
    has_band,
    has_groups,
    has_nodes,
    has_spikes,
    longest_delay_of,
    oscillator_of,
    parameters,
    parts_of,
    pull_of,
    rate_of,
    reference_of,
    refusal,
    sampled_groups,
    values_of,
)
