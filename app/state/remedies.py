"""Where there is no prediction: a move of the sliders that gives one. Each is first tried on the theory."""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from kscore.dynamics import has_spikes, largest_coupling
from kscore.live.live_run import LiveRun
from kscore.live.tasks import SteppedTask
from kscore.model import Model, with_values
from kscore.theory import Circumstances, Draw, theory_of

from .couplings import little_noise
from .networks.choices import higher_degrees, with_degree
from .settings import Settings

LARGE_LAG = 0.3


class Move(NamedTuple):
    """`words` complete the sentence "To get a prediction, …"."""

    words: str
    settings: dict[str, float]

    def followed_by(self, other: "Move") -> "Move":
        return Move(f"{self.words} and {other.words}", self.settings | other.settings)


class RemedySearch(SteppedTask):
    """`found` is the first move that gives V, or else the first that gives a mean r which is lacking."""

    def __init__(self, live: LiveRun, settings: Settings, has_mean_r: bool) -> None:
        self.found: Move | None = None
        moves = list(_moves(live.model, settings))
        run = Circumstances(live.N, live.sampling)
        super().__init__(self._search(live.model, live.draw, run, settings.network, moves, has_mean_r))

    def _search(
        self, model: Model, draw: Draw | None, run: Circumstances, family: str, moves: list[Move], has_mean_r: bool
    ) -> Iterator[None]:
        second_best = None
        for move in moves:
            theory = theory_of(_moved(model, family, move), draw)
            verdict = theory.assess(run)
            if verdict.prediction and "may twist" not in verdict.limits:
                self.found = move
                return
            if verdict.state and theory.predicts_r_alone and not (has_mean_r or second_best):
                second_best = move
            yield
        self.found = second_best


_searches: WeakKeyDictionary[LiveRun, RemedySearch] = WeakKeyDictionary()


def search_for(live: LiveRun) -> RemedySearch | None:
    return _searches.get(live)


def begin_search(live: LiveRun, settings: Settings, has_mean_r: bool) -> RemedySearch:
    """Visitors who share a run share its search."""
    return _searches.get(live) or _searches.setdefault(live, RemedySearch(live, settings, has_mean_r))


def _moves(model: Model, settings: Settings) -> Iterator[Move]:
    """The smallest changes come first. A theory that can give mean r alone needs noise for V."""
    top = largest_coupling(model.distribution)
    couplings = [factor * model.K for factor in (1.25, 1.5, 2)] + [top / 2, top]
    rounded = dict.fromkeys(float(f"{K:.2g}") for K in couplings)
    others = [Move(f"raise K to {K:g}", {"K": K}) for K in rounded if max(model.K, 0) < K <= top]
    if abs(model.lam) > LARGE_LAG:
        others.append(Move("set λ to 0", {"lam": 0.0}))
    degrees = higher_degrees(settings.network, settings.degree, settings.N)
    others += [Move(f"raise the degree to {k}", {"degree": k}) for k in degrees]
    weaker = (float(f"{K:.1g}") for K in (top / 8, top / 32))
    others += [Move(f"lower K to {K:g}", {"K": K}) for K in weaker if K < model.K]
    if model.forcing:
        stronger = (float(f"{factor * model.forcing.strength:.2g}") for factor in (1.5, 3, 6))
        others[:0] = [Move(f"raise F to {F:g}", {"forcing_strength": F}) for F in stronger if 0 < F <= top / 2]
    little = little_noise(model)
    add_noise = Move("add a little noise", {"noise": little})
    if model.noise >= little or has_spikes(model):
        yield from others
    elif theory_of(model).predicts_r_alone:
        yield add_noise
        yield from map(add_noise.followed_by, others)
    else:
        yield from (*others, add_noise)


def _moved(model: Model, family: str, move: Move) -> Model:
    changes = dict(move.settings)
    if "degree" in changes:
        model = with_degree(family, int(changes.pop("degree")), model)
    return with_values(model, changes)
