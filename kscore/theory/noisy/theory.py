"""With noise nothing settles, and the linear response holds for every sampling and age."""

from functools import lru_cache, partial

import numpy as np

from kscore.distributions import unit_density
from kscore.errors import TheoryError
from kscore.model import FORGOTTEN, echo_time
from kscore.support import Floats
from kscore.theory.all_to_all.ensemble import UnitState
from kscore.theory.all_to_all.rogues import expected_rogues
from kscore.theory.all_to_all.theory import FEW, AllToAllTheory
from kscore.theory.assessment import Assessment
from kscore.theory.base import Circumstances
from kscore.theory.noisy.offers import NOT_OFFERED, OFFERS
from kscore.theory.noisy.population import NoisyEnsemble, NoisyPopulation
from kscore.theory.noisy.spectra import NoisyLoop
from kscore.theory.numerics.quadrature import approximate
from kscore.theory.prediction import Prediction, Spectra
from kscore.theory.state import State

LARGEST_NOISE = 1e5  # widths
WEAK_NOISE = 150  # D times the echo time
TOLERANCE = 2e-4
CONSTANT_PHASE = "A constant field has no phase diffusion: use the response theory."


class NoisyTheory(AllToAllTheory):
    offers = OFFERS

    def long_run(self, sampling: str) -> str:
        return "response"

    def predict(self, name: str, state: State, run: Circumstances) -> Prediction:
        if name in NOT_OFFERED:
            raise TheoryError(NOT_OFFERED[name])
        return super().predict(name, state, run)

    def _ensemble(self) -> NoisyEnsemble:
        if (noise := self.model.noise) > LARGEST_NOISE * self._width:
            raise TheoryError(f"The theory covers noise up to {LARGEST_NOISE:,.0f} widths of g, and noise = {noise:g}.")
        return NoisyEnsemble(**vars(unit_density(self.model.distribution)), noise=noise / self._width)

    def _spectra(self, name: str, state: State, unit: UnitState, run: Circumstances) -> Spectra:
        return _solve(unit, name)

    def _assess(self, state: State, run: Circumstances) -> Assessment:
        return self._with_prediction(Assessment(state, "response", (), ""), "response", state, run)

    def _own_limits(self, prediction: Prediction, run: Circumstances) -> dict[str, bool]:
        model, rogues = self.model, expected_rogues(self.model, prediction.state, run.N, run.sampling)
        g, weak = self._ensemble(), model.noise * echo_time(model.distribution, run.N) < WEAK_NOISE
        return {
            "few oscillators": run.N < FEW,
            "few locked": prediction.state.r > 0 and run.N - rogues < FEW <= run.N,
            "weak noise": weak and run.sampling == "equiprobable" and model.K > 0 and rogues > 0,
            "ties": g.features.tied and model.K > 0 and g.noise < g.features.finest_width,
        }

    def _reason(self, prediction: Prediction, run: Circumstances) -> str:
        return "With noise, the linear response needs no calibration. A constant field leaves its feedback out."

    def _keeps_order(self, run: Circumstances) -> bool:
        return super()._keeps_order(run) and run.ages is not None and run.ages[0] * self.model.noise <= FORGOTTEN / 4


@lru_cache(maxsize=512)
def _solve(unit: UnitState, name: str) -> Spectra:
    function, population = partial(_spectra_at, unit, name), _loop(unit).population
    table = approximate(function, population.spectral_edges, TOLERANCE, most_panels=300, enough=0.01)
    if not unit.state.r:
        return Spectra(function, table, "Without a cluster there is no phase to diffuse: raise K past the onset.")
    diffusion = partial(_diffusion, unit) if name == "response" else CONSTANT_PHASE
    return Spectra(function, table, diffusion, has_zeta=bool(population.cluster_field))


def _spectra_at(unit: UnitState, name: str, nu: Floats) -> np.ndarray:
    return _loop(unit).bare(nu) if name == "bare" else _loop(unit).response(nu)


def _diffusion(unit: UnitState) -> float:
    return _loop(unit).phase_diffusion()


@lru_cache(maxsize=96)
def _loop(unit: UnitState) -> NoisyLoop:
    return NoisyLoop(NoisyPopulation(unit.g, *unit.field), unit.K, unit.lam)
