"""The parameters of the Kuramoto-Sakaguchi model."""

import math
import warnings
import weakref
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import wraps
from typing import Any

import numpy as np

from kscore.distributions import (
    Distribution,
    Gaussian,
    Identical,
    Measured,
    as_distribution,
    from_record,
    measured_without_warning,
    peak_density,
    to_record,
)
from kscore.dynamics import (
    PARTS,
    Forcing,
    Populations,
    Saved,
    coupling_of,
    given_parts,
    groups_of,
    has_spikes,
    oscillator_of,
    parameters,
    parts_of,
    pull_of,
    rate_of,
    values_of,
)
from kscore.errors import InputError
from kscore.networks import Network
from kscore.support import Floats, html_table

LARGEST_N = 1_000_000
FIRST_WITH_PARTS = 4  # format of run files
DRAWN_SAMPLINGS = ("equiprobable", "random")
SAMPLINGS = (*DRAWN_SAMPLINGS, "measured")
# Ages, in echo times, below which an equiprobable run is young and above which it has settled.
YOUNG_AGE = 0.02
SETTLED_AGE = 2.0
# In widths. Fainter noise is simulated, but the theory cannot resolve it and goes on without.
FAINTEST_NOISE = 0.005
# Noise erases the past like e^{−Dt}, so a run has settled at this many times 1/D.
FORGOTTEN = 10.0
SAMPLE_INTERVAL = 0.1  # time scales


@dataclass(frozen=True)
class Model:
    """The parameters of the Kuramoto-Sakaguchi model.

    Each of N phases follows this equation, in which the ``W_i`` are independent Wiener processes::

        dψ_i = [ω_i + (K/N) Σ_j sin(ψ_j − ψ_i − λ)] dt + √(2D) dW_i

    Any unit of angular frequency will do, and times are in its inverse. Default times elsewhere are given as
    multiples of 1/width, where the width is that of the distribution. If ``12.5/|K|`` or 1/D is shorter than
    1/width, it takes that place.

    Parameters
    ----------
    K
        The coupling, in the unit of the frequencies.
    lam
        The phase lag λ, in radians. A lag of more than a whole turn gives a warning.
    distribution
        The density g(ω) of the natural frequencies: one of kscore's, or a frozen continuous distribution of
        ``scipy.stats``. The default is ``Gaussian(center=0, width=1)``.
    noise
        The noise strength D, in the unit of the frequencies.
    network
        A :class:`Network`, or anything that it takes. Node j then pulls node i with ``K A[i, j] / ⟨k⟩`` in place of
        K/N, and N is the number of nodes. By default the coupling is all-to-all.
    delay
        The time τ that the coupling takes, so that ``ψ_j(t − τ)`` stands for ``ψ_j``. If the network has lengths, it
        is the mean over the edges. Before the time 0, each oscillator turned freely at its own frequency.
    forcing
        A :class:`Forcing`, which drives the oscillators from outside.
    inertia
        The time m in ``m ψ̈ + ψ̇``, which takes the place of ``ψ̇``. Each speed starts at the natural frequency.
    populations
        :class:`Populations`, or just their matrix. They cannot be combined with a network.
    oscillator
        ``"phase"``, or ``"theta"`` for θ-neurons, which follow ``dθ/dt = 1 − cos θ + (1 + cos θ)(η + K (1 − Re Z))``.
        The distribution is then that of their excitabilities η, and all the other fields must be left out.

    Raises
    ------
    InputError
        If a number is not finite, the noise, the delay or the inertia is negative, or ``distribution`` is not a
        continuous distribution. Also if the network is not valid, the number of ``Measured`` frequencies is not that
        of its nodes, or a forced node is unknown.

    Attributes
    ----------
    K
        The coupling. Like the other fields it is read-only: ``dataclasses.replace`` makes a changed copy.
    lam
        The phase lag.
    distribution
        Always a :class:`Distribution`. One of SciPy's is wrapped, with its median as the centre and half the
        distance between its 16% and 84% quantiles as the width.
    noise
        The noise strength.
    network
        A :class:`Network`, or None.
    delay, inertia
        Both are 0 in the paper's model.
    oscillator
        The kind of oscillator.
    forcing, populations
        A :class:`Forcing` and :class:`Populations`, or None.

    Examples
    --------
    >>> ks.Model(K=4, lam=0.5, distribution=ks.Lorentzian(width=0.5))
    Model(K=4.0, lam=0.5, distribution=Lorentzian(center=0.0, width=0.5), noise=0.0)
    """

    K: float
    lam: float = 0.0
    distribution: Distribution = field(default_factory=Gaussian)
    noise: float = 0.0
    network: Network | None = None
    _: KW_ONLY
    delay: float = 0.0
    forcing: Forcing | None = None
    inertia: float = 0.0
    populations: Populations | None = None
    oscillator: str = "phase"

    def __post_init__(self) -> None:
        object.__setattr__(self, "distribution", as_distribution(self.distribution))
        for part in PARTS:
            vars(self).update(part.checked(self))
        if abs(self.lam) > math.tau:
            warnings.warn(f"lam = {self.lam:g} is more than a whole turn.{radians_hint(self.lam)}", stacklevel=3)

    def __repr__(self) -> str:
        stated = values_of(self)
        kept = {name: x for name, x in vars(self).items() if name in stated or not isinstance(x, float | None)}
        shown = (f"{name}={value!r}" for name, value in kept.items() if name != "oscillator" or has_spikes(self))
        return f"Model({', '.join(shown)})"

    def _repr_html_(self) -> str:
        return html_table("Model", model_rows(self))


def check_that_every_field_has_a_part() -> None:
    """A field that no part owns would be ignored by the steppers, the theories and the files."""
    owned = {"distribution", *parameters(), *(name for part in PARTS for name in part.other_fields)}
    if orphans := [one.name for one in fields(Model) if one.name not in owned]:
        raise TypeError(f"No part in kscore.dynamics owns the field {orphans[0]} of Model.")


check_that_every_field_has_a_part()


def make_model(**given: Any) -> Model:
    """From fields of Model, and from the parameters of any part. Those at which a part is absent may be given too."""
    declared = parameters()
    for part in PARTS:
        given = part.gathered(given)
    given = {name: x for name, x in given.items() if name not in declared or x != declared[name].absent}
    classes = (part.model_class for part in PARTS if any(one.name in given for one in part.parameters))
    return next(filter(None, classes), Model)(**given)


def with_values(model: Model, values: Mapping[str, Any]) -> Model:
    if all(hasattr(model, name) for name in values):
        return replace(model, **values)
    return make_model(**vars(model) | dict(values))


def saved_model(model: Model) -> Saved:
    """Its part of a run file. A part that release 0.3 did not have is named, so that no reader can overlook it."""
    settings: dict[str, Any] = {**values_of(model), "distribution": to_record(model.distribution)}
    arrays: dict[str, np.ndarray] = {}
    for part in given_parts(model):
        more_settings, more_arrays = part.saved(model)
        settings |= more_settings
        arrays |= more_arrays
    named = [part.name for part in parts_of(model) if part.first_format >= FIRST_WITH_PARTS]
    return settings | ({"parts": named} if named else {}), arrays


def restored_model(settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> Model:
    if unknown := set(settings.get("parts", ())) - {part.name for part in PARTS}:
        raise InputError(f"This run has {' and '.join(sorted(unknown))}, which this kscore lacks: upgrade kscore.")
    given = {name: settings[name] for name, one in parameters().items() if name in settings or one.absent is None}
    for part in PARTS:
        given |= part.restored(settings, arrays)
    return make_model(distribution=from_record(settings["distribution"]), **given)


def model_rows(model: Model) -> dict[str, object]:
    """How a model appears in a notebook's table, be it its own or a result's."""
    rows = {"λ" if name == "lam" else name: value for name, value in values_of(model).items()}
    described = {name: value for part in parts_of(model) for name, value in part.describe(model).items()}
    return {**rows, "distribution": model.distribution, **described}


def node_frequencies(model: Model) -> Floats:
    return coupling_of(model).node_frequencies(model)


def fixed_size(model: Model, N: int | None = None) -> int | None:
    """The number of nodes, which a given N has to equal. Without nodes, N as it was given."""
    return coupling_of(model).size(model, N)


def drawn_frequencies(g: Distribution, N: int, sampling: str, seed: int, number: int = 0) -> Floats:
    """At the paper's levels j/(N + 1), or at random ones strictly inside (0, 1), where every quantile is finite.

    `number` tells the draws of several distributions apart.
    """
    if sampling == "equiprobable":
        return g.quantile(np.arange(1, N + 1) / (N + 1))
    random = np.random.default_rng([seed, 0, *([number] if number else [])])
    return g.quantile(random.integers(1, 2**53, N) / 2**53)


def described_by(frequencies: Floats, model: Model) -> Model:
    """With these in place of all its distributions."""
    g = measured_without_warning(frequencies) if np.ptp(frequencies) else Identical(frequencies[0])
    return replace(
        model, distribution=g, populations=model.populations and replace(model.populations, distributions=None)
    )


def measured_frequencies(model: Model) -> Floats | None:
    """Those that the model itself lists: each population's in turn, or else its own."""
    own = model.populations and model.populations.distributions
    listed = [g.frequencies for g in own or [model.distribution] if isinstance(g, Measured)]
    return np.concatenate(listed) if listed else None


def _remembered(scale: Callable[[Model], float]) -> Callable[[Model], float]:
    """For as long as the model lives. Asking all of its parts at every call would slow the page down."""
    known: dict[int, float] = {}

    @wraps(scale)
    def remembering(model: Model) -> float:
        if id(model) not in known:
            known[id(model)] = scale(model)
            weakref.finalize(model, known.pop, id(model), None)
        return known[id(model)]

    return remembering


def radians_hint(lam: float) -> str:
    """Lags past a half turn are more often degrees than meant."""
    return f" It is in radians: {lam:g}° is {math.radians(lam):.4g}." if math.pi < abs(lam) <= 360 else ""


@_remembered
def frequency_scale(model: Model) -> float:
    """The width of g. Identical oscillators have none, and the coupling or the noise takes its place."""
    width = oscillator_of(model).frequency_scale(model) or groups_of(model).width
    return width or max(pull_of(model) / 4, model.noise) or 1.0


@_remembered
def time_scale(model: Model) -> float:
    """1/width, or less where the coupling or the noise is faster. It is 1 for the paper's cases."""
    return 1 / max(frequency_scale(model), rate_of(model) / 12.5, model.noise)


def is_noisy(model: Model) -> bool:
    """Whether the noise is strong enough for the theory to take it in."""
    return model.noise > FAINTEST_NOISE * (1 - 1e-9) * groups_of(model).width


def check_model(model: object) -> None:
    if not isinstance(model, Model):
        raise InputError(f"model = {model!r} is not allowed: give one such as Model(K=4, lam=0.785).")


def echo_time(distribution: Distribution, N: int) -> float:
    """t_e = 2πN·max g: the time in which neighbouring equiprobable frequencies drift one turn apart."""
    return 2 * math.pi * N * peak_density(distribution) if distribution.width else 0.0


def longest_echo(model: Model, N: int) -> float:
    """Of all sets of quantiles among its populations."""
    groups = groups_of(model)
    sets = ((g, sum(groups.shares[a] for a in alike)) for g, alike in groups.alike().items() if g.width)
    return max(
        (2 * math.pi * N * oscillator_of(model).peak_density(model, g) * share for g, share in sets), default=0.0
    )


def settled_age(model: Model, N: int) -> float:
    """From this age on, an equiprobable run's statistics no longer change."""
    age = SETTLED_AGE * longest_echo(model, N)
    return min(age, FORGOTTEN / model.noise) if is_noisy(model) else age
