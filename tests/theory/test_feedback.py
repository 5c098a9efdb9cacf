"""The feedback loop with another M than today's: a delay, and two populations."""

from typing import NamedTuple

import numpy as np
import pytest

from kscore.theory.all_to_all.feedback import Feedback, Instant, Loop
from kscore.theory.draw.field import ConstantField
from kscore.theory.draw.population import population_in

NU = np.linspace(0.1, 3, 30)


class IncoherentLorentzian:
    """Of unit width, for which the Ott-Antonsen equation gives δZ = (δH/2) / (1 + iν)."""

    p = 0.0
    scale = 1.0
    cluster_field = 0j

    def susceptibility(self, nu):
        return np.zeros((2, nu.size)), np.stack([1 / (1 + 1j * nu), 0 * nu])


class Delayed(NamedTuple):
    K: float
    delay: float
    direction: complex = -1j

    def r(self, p):
        return p / self.K

    def M(self, nu):
        return self.K / 2 * np.exp(-1j * nu * self.delay)


def test_a_delay_moves_the_onset_to_where_the_ott_antonsen_equation_has_it():
    """1 + iν = (K/2) e^{−iντ} holds at ν = 1 for K = −2√2 and τ = 3π/4."""
    loop = Feedback(IncoherentLorentzian(), Delayed(-2 * np.sqrt(2), 3 * np.pi / 4), NU)
    sizes = np.abs(loop.det[: NU.size])
    assert (NU[sizes.argmin()], sizes.min()) == pytest.approx((1, 0), abs=1e-12)


def test_a_population_that_is_cut_in_two_responds_as_the_whole():
    population = population_in(ConstantField(1.5, -0.4), np.sort(np.random.default_rng(0).normal(size=40))).blurred()
    whole = Feedback(population, Instant(3, 0.6), NU)
    A, B = np.repeat((whole.locked + whole.rogues)[:, None], 2, axis=1)
    shares = np.array([0.3, 0.7])
    halves = Loop(A, B, np.tile(shares, (2, 1))[..., None] * whole.k)
    # The same noise enters both parts, and the order parameter is their weighted mean.
    together = np.einsum("a,iajbn->ijn", shares, halves.inverse().reshape(2, 2, 2, 2, -1))
    assert together == pytest.approx(np.array(whole.channels()))
    assert halves.det == pytest.approx(whole.det)
