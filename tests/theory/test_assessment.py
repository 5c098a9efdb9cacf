import numpy as np
import pytest

import kscore as ks
from kscore.distributions import measured_without_warning
from kscore.distributions.families import named_distribution
from kscore.networks import network_without_warning
from kscore.networks.families import named_network
from kscore.theory import CAUTIONS, Circumstances, sampling_of, theory_of
from tests.cases import LAG, NARROW_WIDE, TWO_PEAK


def at_multiple(g, lam, multiple):
    return ks.Model(multiple * ks.critical_couplings(g, lam)[0], lam, g)


def test_the_best_prediction_follows_the_run():
    model, ages = ks.Model(1, LAG), (200, 400)
    settling = ks.assess(model, 1000, ages=ages)
    assert (settling.cautions, settling.prediction.V) == ((), ks.predict(model, "settled", N=1000, ages=ages).V)
    assert ks.assess(model, 1000, "random").prediction.theory == "response"
    assert ks.assess(ks.Model(2.2), 10**5, ages=ages).prediction.theory == "response"
    assert ks.assess(ks.Model(6), 1000).prediction.V == 0


@pytest.mark.parametrize("model", [ks.Model(0.433, 1.268, ks.Uniform()), at_multiple(ks.Gaussian(), LAG, 1)])
def test_where_there_is_no_prediction_there_is_a_caution(model):
    assessment = ks.assess(model, 1000)
    assert assessment.prediction is None
    assert assessment.cautions


TIED = measured_without_warning(ks.Gaussian().quantile(np.arange(1, 401) / 401).round(1))
VERDICTS = [
    (ks.Model(4, LAG), {}, "settled", ()),
    (ks.Model(4, LAG), {"ages": (10, 49)}, "response", ()),
    (ks.Model(4, LAG), {"ages": (10, 52)}, None, ("still settling",)),
    (ks.Model(4, LAG), {"ages": (4900, 1e5)}, None, ("still settling",)),
    (ks.Model(4, LAG), {"ages": (5020, 6000)}, "settled", ()),
    (ks.Model(4, LAG), {"sampling": "random"}, "response", ("one draw", "wide scatter")),
    (ks.Model(4, LAG), {"sampling": "random", "N": 10**5}, "response", ("one draw",)),
    (ks.Model(1.8, LAG), {}, "settled", ()),
    (ks.Model(1.9, LAG), {}, "settled", ("near onset",)),
    (ks.Model(1.8, LAG), {"sampling": "random"}, "response", ("near onset", "one draw", "wide scatter")),
    (ks.Model(1.935, LAG), {}, "settled", ("small cluster",)),
    (ks.Model(1.9), {}, "settled", ("weak mirror",)),
    (ks.Model(2.2), {"ages": (100, 9000)}, None, ("still settling", "mirror forming")),
    (ks.Model(1.2), {"ages": (1000, 5000)}, None, ("still settling", "first echo")),
    (ks.Model(6, LAG), {}, "settled", ("few rogues",)),
    (ks.Model(6), {}, None, ()),
    (ks.Model(6, 0, ks.Uniform()), {}, "bare", ()),
    (ks.Model(2.2, 0.001), {}, "settled", ("nearly mirrored",)),
    (ks.Model(1.6, 0.8, NARROW_WIDE), {}, "settled", ()),
    (ks.Model(2.2, 0, TWO_PEAK), {}, None, ()),
    (ks.Model(3.45, 0.2, named_distribution("two-peak")), {}, "settled", ("barely stable",)),
    (ks.Model(0.433, 1.268, ks.Uniform()), {}, "settled", ("unresolved",)),
    (ks.Model(0.5, LAG), {"N": 9}, "settled", ("few rogues",)),
    (ks.Model(0.5, LAG), {"N": 10}, "settled", ()),
    (ks.Model(1, LAG, noise=0.2), {}, "response", ()),
    (ks.Model(1, LAG, noise=0.01), {}, "response", ("weak noise",)),
    (ks.Model(1, LAG, noise=0.004), {}, "settled", ("faint noise",)),
    (ks.Model(1, LAG, noise=2), {"N": 19}, "response", ("few oscillators",)),
    (ks.Model(2.79, 1.3, ks.Triangular(), 0.3), {"N": 2000}, "response", ("few locked",)),
    (ks.Model(2.04, LAG, noise=0.2), {"N": 500}, "response", ("across onset",)),
    (ks.Model(6.13, -0.75, named_distribution("two-peak"), 0.314), {}, "response", ("barely stable",)),
    (ks.Model(5.09, 0, named_distribution("two-peak"), 0.986), {}, "response", ("near onset",)),
    (ks.Model(4.93, -0.8, noise=0.125), {"N": 27}, "response", ("small cluster", "one oscillator")),
    (ks.Model(4.23, -0.89, ks.Triangular(), 0.025), {"N": 35}, "response", ("one oscillator",)),
    (ks.Model(1, LAG, TIED), {"N": 400}, "response", ("ties", "one draw", "wide scatter")),
    (ks.Model(1, LAG), {"start": "aligned"}, None, ("memory",)),
    (ks.Model(4, LAG), {"start": "aligned"}, "settled", ()),
    (ks.Model(4, LAG), {"start": "aligned", "ages": (100, 900)}, None, ("memory",)),
    (ks.Model(1, LAG), {"start": "aligned", "sampling": "random"}, "response", ("one draw", "wide scatter")),
    (ks.Model(1, LAG, noise=0.2), {"start": "aligned", "ages": (10, 900)}, None, ("memory",)),
    (ks.Model(1, LAG, noise=0.2), {"start": "aligned", "ages": (15, 900)}, "response", ()),
    (ks.Model(1, LAG), {"clustered": True}, "settled", ("another state",)),
    (ks.Model(4, LAG), {"clustered": True}, "settled", ()),
]


@pytest.mark.parametrize(("model", "facts", "theory", "limits"), VERDICTS)
def test_which_theory_applies(model, facts, theory, limits):
    run = Circumstances(**{"N": 1000} | facts)
    assessment = theory_of(model).assess(run._replace(sampling=sampling_of(model, run.sampling)))
    assert (assessment.theory, assessment.limits) == (theory, limits)
    assert len(assessment.cautions) == len(set(limits) - {"still settling"})


GRID = ks.Measured(ks.Gaussian().quantile((np.arange(400) + 0.5) / 400))
RANDOM = {"sampling": "random", "seed": 1}
OTHER_LIMITS = {
    "at the edge": (ks.Model(2.2, 0, TWO_PEAK), {"N": 400, **RANDOM}),
    "undamped": (ks.Model(4.56, distribution=ks.Triangular(1.35, 1.09), oscillator="theta"), {"N": 642}),
    "strong feedback": (ks.Model(2.2, 0.8), {"N": 400, **RANDOM}),
    "large lag": (ks.Model(1, 0.8), {"N": 100, **RANDOM}),
    "rough curves": (ks.Model(1, 1.2), {"N": 100, **RANDOM}),
    "many rogues": (ks.Model(1.5, 0.8), {"N": 5000, **RANDOM}),
    "two states": (ks.Model(1.6, 0.8, NARROW_WIDE), {"N": 2000, **RANDOM}),
    "mirrored": (ks.Model(2.2, 0, GRID), {"N": 400}),
    "young run": (ks.Model(1, 0.8, GRID), {"N": 400, "ages": (10, 200)}),
    "rough network": (ks.Model(4, 0.5, noise=0.3, network=named_network("random", 200, 10, 1)), {}),
    "weak cluster": (ks.Model(2.9, 0.9, network=named_network("scale-free", 200, 40, 1)), {}),
    "loose nodes": (ks.Model(8, network=network_without_warning(np.pad(np.ones((90, 90)), (0, 10)), 0)), {}),
    "mirror images": (ks.Model(0.5, 0.4, forcing=ks.Forcing(0.6, 0)), {"N": 1000}),
    "shared ring": (ks.Model(0.6, 0.2, populations=np.full((2, 2), 0.5)), {"N": 600}),
    "untried ring": (ks.Model(0.5, inertia=1), {"N": 600}),
    "may ignite": (ks.Model(2.6, noise=0.2, inertia=1), {"N": 600}),
    "may twist": (ks.Model(16, network=named_network("ring", 200, 20, 1)), {}),
}


@pytest.mark.parametrize("limit", OTHER_LIMITS)
def test_the_limits_of_draws_networks_and_further_dynamics(limit):
    model, run = OTHER_LIMITS[limit]
    verdict = ks.assess(model, **run)
    assert CAUTIONS[limit] in verdict.cautions
    assert verdict.applies == (limit == "rough curves")


def test_every_caution_has_a_case_above():
    named = {limit for *_, limits in VERDICTS for limit in limits} | set(OTHER_LIMITS)
    assert named == {*CAUTIONS, "still settling"}


def test_mean_r_picks_among_coexisting_states():
    model = ks.Model(1.75, 0.8, NARROW_WIDE)
    found = [ks.assess(model, 4000, mean_r=r).state.r for r in (None, 0.03, 0.5)]
    assert found == pytest.approx([0.545, 0, 0.545], abs=1e-3)


@pytest.mark.parametrize(
    ("model", "ages", "words"),
    [
        (ks.Model(0), None, "all the theories agree"),
        (ks.Model(1, LAG), None, "stays near the paper's"),
        (ks.Model(1, LAG), (100, 200), "changes its size"),
        (ks.Model(1, LAG), (1700, 2300), "changes its size"),  # in the dip, below the paper's V
        (ks.Model(3, LAG), None, "act back"),
        (ks.Model(3), None, "mirror images"),
    ],
)
def test_the_reason_fits_the_case(model, ages, words):
    assert words in ks.assess(model, 1000, ages=ages).reason
