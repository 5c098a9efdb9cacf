"""Everything that the controls, links and lessons can set. The names are those of the URL."""

import math
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode

import param

from kscore.distributions import Distribution, Identical, Measured
from kscore.distributions.families import NARROW_WIDE, TWO_PEAK, family_names, named_distribution
from kscore.dynamics import Populations, Unit, axis_names, has_nodes, parameters
from kscore.dynamics.oscillators.theta import PHASE, THETA
from kscore.errors import InputError
from kscore.files.notation import parse_number
from kscore.live.capacity import capacity
from kscore.live.live_run import WAITS
from kscore.measurement.job import Job
from kscore.model import DRAWN_SAMPLINGS, Model, make_model
from kscore.networks import Network
from kscore.networks.families import named_network
from kscore.simulation.options import AUTO, FAST, METHODS, STARTS, Options
from kscore.simulation.oscillators import size_of

from . import extras
from .networks.choices import ALL_TO_ALL, DEGREES, NETWORKS, OWN_NETWORK, adjustments, has_degree
from .neurons import NEURONS
from .own_frequencies import OwnFrequencies
from .setting_text import parse_setting
from .step_limits import RK4, check_own_method, check_step

OWN = "measured"
TABS = ("covariance", "pseudo", "spectrum", "age", "gaussianity", "diffusion", "oscillator", "chaos", "sweeps")
PLOTS = ("none", "circle", "r", "zeta", "cloud", "plot1", "plot2", "plot3")
AXES = tuple(axis_names())  # each has a slider, and can be swept
# A change of these draws new frequencies, new phases, or only starts the statistics anew.
SHAPE = ("distribution", "width", "center", "excitability", "separation", "share", "narrow", "smoothing")
POPULATION = (*SHAPE, "N", "sampling", "seed")
WIRING = ("network", "degree")
PHASES = ("seed", "start")
WITH_EXTRAS = ("dynamics", "between", "gap")
PHYSICS = (*POPULATION, *WIRING, "start", *parameters(), *WITH_EXTRAS, "precision", "wait", "method", "dt")
LARGEST_NUMBER = 1e12
SKIPPED = -1
MOST_N = capacity().N
MOST_POINTS = capacity().sweep_points


def shape_settings(distribution: str) -> tuple[str, ...]:
    """Those that describe a distribution of this kind, besides its centre."""
    special = {
        OWN: (),
        Identical.kind: (),
        TWO_PEAK: ("width", "separation"),
        NARROW_WIDE: ("width", "share", "narrow"),
    }
    return special.get(distribution, ("width",))


def _choice(objects: Iterable[str], label: str, doc: str) -> param.Selector:
    """The first is the default."""
    return param.Selector(objects=list(objects), label=label, doc=doc)


def _declared(name: str) -> param.Number:
    """N, or one of the model's parameters."""
    if name == "N":
        doc = "Fluctuations shrink like 1/√N."
        return param.Integer(min(1000, MOST_N), bounds=(2, MOST_N), label="Oscillators N", doc=doc)
    one = parameters()[name]
    reach = math.tau if one.unit == Unit.ANGLE else LARGEST_NUMBER
    bounds = max(one.lowest, -reach), reach
    return param.Number(parse_number(name, one.usual), bounds=bounds, label=one.label, doc=one.doc)


if TYPE_CHECKING:

    class Axes(param.Parameterized):
        K: float
        lam: float
        N: int
        noise: float
        forcing_phase: float

else:
    Axes = param.parameterized_class("Axes", {name: _declared(name) for name in AXES})


class Settings(Axes):
    dynamics = param.String(
        "", label="Dynamics", doc="Add a delay, a drive, inertia or a second population, or switch to θ-neurons."
    )
    between = param.Number(
        extras.USUAL_BETWEEN,
        bounds=(0, 1),
        label="Cross share b",
        doc="The share of the coupling that comes from the other population.",
    )
    gap = param.Number(
        0.0,
        bounds=(-LARGEST_NUMBER, LARGEST_NUMBER),
        label="Frequency gap Δ",
        doc="By how much the second population is faster than the first.",
    )
    excitability = param.Number(
        0.0,
        bounds=(-1e6, 1e6),
        label="Excitability η₀",
        doc="The centre of the neurons' own inputs. Alone, one with η > 0 spikes.",
    )
    network = _choice(NETWORKS, "Network", "Who pulls on whom: everyone on everyone, or only neighbours.")
    degree = param.Integer(
        20, bounds=DEGREES, label="Mean degree ⟨k⟩", doc="How many neighbours a node has on average."
    )
    distribution = _choice([*family_names(), OWN], "Distribution", "How the natural frequencies are spread.")
    width = param.Number(1.0, bounds=(1e-9, 1e9), label="Width", doc="σ, γ or the half-width of the distribution.")
    center = param.Number(0.0, label="Centre", doc="Shifts every frequency, which changes neither r nor V.")
    separation = param.Number(6.0, bounds=(0, 12), label="Peak distance", doc="Between the two peaks, in widths.")
    share = param.Number(0.2, bounds=(0.02, 0.98), label="Narrow share", doc="The fraction in the narrow peak.")
    narrow = param.Number(0.1, bounds=(0.03, 1), label="Narrow width", doc="Of the narrow peak, in widths.")
    smoothing = param.Number(
        1.0,
        bounds=(0.25, 4),
        label="Smoothing",
        doc="Of the density for the paper's theory, in multiples of Silverman's rule.",
    )
    sampling = _choice(DRAWN_SAMPLINGS, "Sampling", "Evenly spaced quantiles, as in the paper, or random draws.")
    start = _choice(STARTS, "Start", "The phases that a restart begins with.")
    seed = param.Integer(
        0, bounds=(0, 2**32), label="Seed", doc="Picks the random phases, frequencies, edges and kicks."
    )
    precision = _choice(["single", "double"], "Precision", "Single is faster, and gives the same statistics.")
    wait = _choice(
        WAITS, "Warm-up", "Measure early and move on if need be, always early, or only once the run has settled."
    )
    method = _choice(
        dict.fromkeys([AUTO, *METHODS]), "Method", "Automatic takes the quicker one, or RK4 for a step of your own."
    )
    dt = param.Number(None, allow_None=True, label="Step dt", doc="The time step. Leave it empty to have one chosen.")

    speed = param.Number(
        1.0, bounds=(0.25, 16), label="Picture speed", doc="The measurement runs flat out whatever this is."
    )
    corotate = param.Boolean(True, label="turn with cluster", doc="Watch from the frame that turns with the cluster.")
    all_theories = param.Boolean(False, label="Draw every theory", doc="Also draw those that do not apply to this run.")
    log_axes = param.Boolean(False, label="Log axis", doc="Draw heights on a logarithmic scale.")
    tab = param.Selector(objects=list(TABS))
    oscillator = param.Number(95, bounds=(0, 100), label="Oscillator", doc="Its rank by frequency, in percent.")
    sweep = _choice(AXES, "Vary", "The parameter along the horizontal axis.")
    points = param.Integer(
        min(16, MOST_POINTS), bounds=(3, MOST_POINTS), label="Points", doc="How many values to measure."
    )
    there_and_back = param.Boolean(
        False, label="Up, then down", doc="Carry the phases from point to point, both ways, to show hysteresis."
    )
    theme = param.Selector(objects=["auto", "light", "dark"])
    present = param.Boolean(False)
    embed = param.String("")  # the only panels to show, with commas between them
    enlarged = param.Selector(objects=list(PLOTS))
    lesson = param.String("")
    step = param.Integer(1, bounds=(1, 999))
    answer = param.Integer(0, bounds=(SKIPPED, 99))  # the choice made in this step, counted from 1
    follow = param.Boolean(False)  # whether the circle marks `oscillator`

    own: OwnFrequencies | None = None  # too large for a link
    own_network: Network | None = None  # likewise
    # As the visitor left them, before they gave way to a network. They come back when they can.
    _wanted_degree: int | None = None
    _N_without_own_network: int | None = None

    @property
    def own_in_use(self) -> OwnFrequencies | None:
        return self.own if self.distribution == OWN else None

    @property
    def has_own_nodes(self) -> bool:
        return self.network == OWN_NETWORK

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in DEFAULTS}

    def model(self) -> Model:
        values = {name: getattr(self, name) for name in AXES if name != "N"}
        values["oscillator"] = THETA if self.dynamics == NEURONS else PHASE
        return make_model(
            distribution=self._distribution(), network=self._network(), populations=self._populations(), **values
        )

    def job(self) -> Job:
        """A fresh run at these settings."""
        model = self.model()
        N = None if has_nodes(model) or isinstance(model.distribution, Measured) else self.N
        # Links that give a step and no method have always meant RK4.
        method = RK4 if self.dt and self.method == AUTO else self.method
        return Job(model, N, Options(self.seed, self.dt or FAST, self.sampling, self.start, self.precision, method))

    def forget_network(self) -> None:
        """The visitor's own. It has to be out of use, or be taken out of use next."""
        if self.own_network and self.N == self.own_network.N:
            self.N = self._N_without_own_network or DEFAULTS["N"]
        self.own_network = None

    def apply(self, changes: Mapping[str, Any]) -> list[str]:
        """Take every good value, and return a sentence for each bad one, and for each that gave way to a network."""
        return list(self.apply_by_name(changes).values())

    def apply_by_name(self, changes: Mapping[str, Any]) -> dict[str, str]:
        """As `apply`, with each sentence under the name of its setting."""
        complaints = {name: f"{name[:40]!r} is not a setting." for name in changes if name not in DEFAULTS}
        if (gave_way := self._take_together(changes)) is not None:
            return complaints | gave_way
        if "dt" in changes:  # it is checked against the new K, so it comes after it
            previous = self.dt
            self.dt = None
        for name in (name for name in DEFAULTS if name in changes):
            before = self.values()
            try:
                setattr(self, name, parse_setting(name, DECLARED[name], changes[name]))
                gave_way = self._suit_network([name]) | self._suit_extras(before["dynamics"], changes)
                if name in PHYSICS:
                    self._check_step()
                complaints |= gave_way
            except InputError as error:
                self.param.update(before | ({"dt": previous} if name == "dt" and len(changes) == 1 else {}))
                complaints[name] = str(error)
        return complaints

    def query(self) -> str:
        """For exported data, which should name K, λ and N as plain numbers even where they are the defaults."""
        always = ["K", "lam", "N", *(["degree"] if has_degree(self.network) else [])]
        always += [
            name for name, extra in extras.SETTINGS_OF_EXTRAS.items() if extra in extras.chosen_in(self.dynamics)
        ]
        kept = {name: x for name, x in self.values().items() if x != DEFAULTS[name] or name in always}
        if self.lesson:  # or the lesson's step would fill in whatever is left out
            kept["step"] = self.step
        return urlencode({name: int(x) if isinstance(x, bool) else x for name, x in kept.items()})

    def _populations(self) -> Populations | None:
        if extras.POPULATIONS not in extras.chosen_in(self.dynamics):
            return None
        are_alike = not self.gap or self.distribution == OWN
        own = None if are_alike else [self._distribution(side * self.gap) for side in (-0.5, 0.5)]
        return extras.two_populations(self.between, own)

    def _distribution(self, shift: float = 0.0) -> Distribution:
        if self.distribution != OWN:
            shift += self.excitability if self.dynamics == NEURONS else 0
            shape = self.center + shift, self.width, self.separation, self.share, self.narrow
            return named_distribution(self.distribution, *shape)
        if self.own is None:
            raise InputError(
                "Your own frequencies, and the K that went with them: links do not carry them, so load them again."
            )
        return self.own.smoothed(self.smoothing)

    def _network(self) -> Network | None:
        if self.network in (ALL_TO_ALL, OWN_NETWORK):
            return self.own_network if self.network == OWN_NETWORK else None
        return named_network(self.network, self.N, self.degree, self.seed)

    def _suit_network(self, changed: Collection[str]) -> dict[str, str]:
        """Returns the reasons, by the names of the settings that gave way."""
        g = own.given if (own := self.own_in_use) else None
        frequencies = g.frequencies.size if isinstance(g, Measured) else None
        if "degree" in changed or self._wanted_degree is None:
            self._wanted_degree = self.degree
        before = self.values()
        found = adjustments(before | {"degree": self._wanted_degree}, changed, self.own_network, frequencies)
        if self.network == OWN_NETWORK and "N" in found and self._N_without_own_network is None:
            self._N_without_own_network = self.N
        elif self.network != OWN_NETWORK and "N" in changed:
            self._N_without_own_network = None
        for name, adjustment in found.items():
            setattr(self, name, adjustment.value)
        moved = {name: one for name, one in found.items() if one.value != before[name] or name in changed}
        return {name: adjustment.reason for name, adjustment in moved.items() if adjustment.reason}

    def _suit_extras(self, before: str, given: Collection[str]) -> dict[str, str]:
        """As `_suit_network`. `before` is the setting `dynamics` as it was."""
        found = extras.adjustments(self.values(), before, given, self._distribution)
        self.param.update({name: one.value for name, one in found.items() if one.value != getattr(self, name)})
        return {name: one.reason for name, one in found.items() if one.reason}

    def _check_step(self) -> None:
        job = self.job()
        if self.method not in (AUTO, RK4):
            check_own_method(job)
        check_step(job.model, self.dt, size_of(job.model, job.N), job.options.method)

    def _take_together(self, changes: Mapping[str, Any]) -> dict[str, str] | None:
        """Values that are good together may not be so one at a time: a narrow width wants its own K and step.

        Returns the reasons for whatever gave way to a network, or None if nothing was taken.
        """
        before = self.values()
        try:
            parsed = {name: parse_setting(name, DECLARED[name], changes[name]) for name in DEFAULTS if name in changes}
            self.param.update({name: value for name, value in parsed.items() if value != before[name]})
            gave_way = self._suit_network(changes) | self._suit_extras(before["dynamics"], changes)
            self._check_step()
        except InputError:
            self.param.update(before)
            return None
        return gave_way


# Asking an instance for its `param[name]` would copy the declaration, which a whole class would wait for.
DECLARED = {name: declared for name, declared in Settings.param.objects().items() if name != "name"}
DEFAULTS = {name: declared.default for name, declared in DECLARED.items()}
# What a preset or a lesson's step puts back to its default, unless it sets it.
VIEW = ("tab", "all_theories", "log_axes", "oscillator", "follow", "sweep", "there_and_back", "speed", "corotate")
PRESET_DEFAULTS = {name: DEFAULTS[name] for name in (*PHYSICS, *VIEW)}


def settings_of_step(changes: Mapping[str, str]) -> Settings:
    """As a lesson's step with these changes leaves them. Visitors share the result, so it must stay as it is."""
    return _settings_of_step(tuple(changes.items()))


@lru_cache(maxsize=256)
def _settings_of_step(changes: tuple[tuple[str, str], ...]) -> Settings:
    settings = Settings()
    settings.apply(PRESET_DEFAULTS | dict(changes))
    return settings
