"""Recordings that must not give a confident answer."""

import re

import networkx as nx
import numpy as np
import pytest

import kscore as ks
from kscore.inference import estimation
from tests.inference.recordings import case


def fitted(name, change=lambda table: table, **changes):
    t, table, kind, _ = case(name, **changes)
    return ks.fit(change(table), t, kind=kind)


def exact_cosines():
    generator, t = np.random.default_rng(0), 0.1 * np.arange(2000)
    return np.cos(np.outer(t, generator.normal(1, 0.01, 20)) + generator.uniform(0, 7, 20)), t


def cautions_or_refusal(table, t, **options):
    try:
        return " ".join(ks.fit(table, t, **options).cautions)
    except ks.InputError as error:
        return str(error)


def failed(f):
    return list(f.checks.index[f.checks["misfit"]])


def test_uncoupled_cells_that_start_together_are_not_called_coupled():
    f = fitted("uncoupled", N=100)
    assert (f.verdict, f.lam_error) == ("uncoupled", np.inf)
    assert "compatible with no coupling" in f.cautions[0]
    assert "λ            not determined" in str(f)


def test_steady_rotations_are_uncoupled_and_no_misfit():
    assert fitted("clean", K=0).verdict == "uncoupled"


def test_an_outside_rhythm_is_a_misfit_in_front_of_the_numbers():
    f = fitted("driven", N=25)
    assert (f.verdict, failed(f)) == ("misfit", ["outside rhythm"])
    assert 10 * f.K_error < f.K, "the numbers alone would deceive"
    assert "the true K may be 0" in f.cautions[0]
    for shown in str(f), f._repr_html_():
        assert shown.index("does not describe") < shown.index("outside rhythm") < shown.index("±")
    assert repr(f).startswith("Fit(verdict='misfit', K=")


def test_a_second_harmonic_is_a_misfit_and_shows_in_the_coupling_function():
    f = fitted("coarse", interval=0.2, rows=1000, K=1.5, second_harmonic=0.7, steps=5)
    assert "second harmonic" in failed(f)
    phi, departures, errors = f.__core__.function
    difference = f.K * np.sin(phi - f.lam) + departures - 1.5 * np.sin(phi - 0.5) - 0.7 * np.sin(2 * phi)
    assert phi.size == 24
    assert np.ptp(departures) > 1
    assert np.ptp(difference) < 0.3 + 4 * errors.max(), "up to a constant, which the frequencies absorb"


def test_shared_noise_is_a_misfit():
    shared = 0.15 * np.random.default_rng(0).normal(size=(600, 1)).cumsum(axis=0)
    assert failed(fitted("jitter", lambda table: table + shared, N=25)) == ["common motion"]


def test_drifting_frequencies_are_a_misfit():
    drifts = np.random.default_rng(0).normal(0, 5, 25) * np.linspace(-1, 1, 600)[:, None] ** 2
    assert "drift" in failed(fitted("jitter", lambda table: table + drifts, N=25, K=0.3))


def test_a_sparse_network_is_a_misfit():
    model = ks.Model(3, 0.4, noise=0.2, network=nx.gnm_random_graph(60, 240, seed=1))
    trace = ks.Simulation(model).record(60, 0.2, phases=True)
    f = ks.fit(trace.phases, trace.t, kind="phases")
    assert "wiring" in failed(f)
    assert f.K + 3 * f.K_error < 3, "as the caution says"


def test_a_few_of_many_without_a_cluster_get_a_caution():
    f = fitted("noisy", K=1, N=100, recorded=20, rows=400)
    assert any("If others went unrecorded, K is too low" in caution for caution in f.cautions)


def test_a_short_recording_is_called_uncertain():
    f = fitted("spiky", N=3)
    assert (f.verdict, "poorly determined" in f.cautions[0]) == ("uncertain", True)
    assert f.K_error > 0.2 * f.K


def test_a_search_that_does_not_settle_has_infinite_errors(monkeypatch):
    solve = estimation.Matcher.solve

    def astray(self, p, free):
        solution = yield from solve(self, p, free)
        return solution._replace(p=solution.p * [1.5, 1, 1, 1])

    monkeypatch.setattr(estimation.Matcher, "solve", astray)
    f = fitted("coarse")
    assert np.isinf([f.K_error, f.lam_error, f.noise_error, *f.frequency_errors]).all()
    assert any("cannot determine K" in caution for caution in f.cautions)
    assert "K            not determined" in str(f)


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("locked", {}, "fully locked"),
        ("locked", {"error": 0}, "fully locked"),
        ("locked", {"kind": "signals"}, "fully locked"),
        ("cells", {"N": 20, "interval": 7, "steps": 20}, r"3\.\d samples in a cycle"),
        ("cells", {"N": 20, "rows": 80}, r"goes through 3\.\d cycles"),
        ("cells", {"N": 20, "rows": 24}, "24 samples"),
        ("coarse", {"rows": 19}, "19 samples"),
        ("coarse", {"interval": 2.5, "K": 0.5}, "move too far between samples"),
    ],
)
def test_what_cannot_determine_K_is_refused_with_its_cause(name, changes, cause):
    with pytest.raises(ks.InputError, match=f"cannot determine K: .*{cause}"):
        fitted(name, **changes)


def test_noise_has_no_phases():
    with pytest.raises(ks.InputError, match="of its 20 signals share a rhythm"):
        ks.fit(np.random.default_rng(0).normal(size=(300, 20)), 1)


@pytest.mark.parametrize(
    ("change", "advice"),
    [
        (np.degrees, "look like degrees"),
        (lambda table: np.degrees(np.unwrap(table, axis=0)), "look like degrees"),
        (lambda table: table * 24 / (2 * np.pi), "multiply them by 2π/24"),
    ],
)
def test_phases_in_another_unit_are_refused(change, advice):
    with pytest.raises(ks.InputError, match=advice):
        fitted("clean", change)


@pytest.mark.parametrize(
    ("option", "message"),
    [({"kind": "angles"}, "choose one of signals, phases"), ({"seed": -1}, "seed = -1"), ({"sed": 1}, "no option")],
)
def test_a_bad_option_is_named(cells, option, message):
    with pytest.raises(ks.InputError, match=message):
        ks.fit(cells[1], cells[0], **option)


def test_a_jump_in_all_signals_is_named_with_its_time(cells, cells_fit):
    t, table, _ = cells
    assert any("jump at t = 120," in one for one in ks.fit(table + 1.5 * (t >= 120)[:, None], t).cautions)
    assert cells_fit.cautions == ()


@pytest.mark.parametrize(("wave", "is_sharp"), [(lambda theta: theta, True), (np.cos, False)], ids=["saw", "cosine"])
def test_a_sharp_wave_gets_a_caution_but_its_edges_are_no_jump(wave, is_sharp):
    t, table, *_ = case("spiky", kind="phases", interval=0.1, rows=800, N=10, K=0.3, error=0)
    cautions = " ".join(ks.fit(wave(table), t).cautions)
    assert ("sharp peaks or edges" in cautions, "jump" in cautions) == (is_sharp, False)


def test_signals_that_were_given_as_phases_are_noticed():
    t, table, *_ = case("cells", N=8, fading=0)
    assert "rise and fall like signals" in cautions_or_refusal(table, t, kind="phases")


def test_without_proof_of_coupling_the_error_reaches_to_zero():
    f = ks.fit(*exact_cosines())
    assert (f.verdict, f.K - 2 * f.K_error) == ("uncoupled", pytest.approx(0))


def test_a_pair_that_stays_in_step_is_called_coupled():
    """Without coupling, the noise would have carried them several radians apart."""
    f = fitted("spiky", N=2, rows=5000, interval=0.08, steps=2, width=0.02)
    assert f.verdict != "uncoupled"
    assert pytest.approx(0.15, abs=2 * f.K_error) == f.K


def test_exact_cosines_are_uncoupled_and_no_misfit():
    """Nothing but the processing disturbs their phases."""
    assert ks.fit(*exact_cosines()).verdict == "uncoupled"


@pytest.mark.parametrize(
    ("change", "advice"),
    [
        (lambda table: table, "like phases, but"),
        (lambda table: np.unwrap(table, axis=0), "like phases, but"),
        (np.degrees, "like phases in degrees"),
    ],
)
def test_phases_that_were_given_as_signals_are_noticed(change, advice):
    t, table, *_ = case("short", N=30)
    assert re.search(f"{advice}.*give them as such", cautions_or_refusal(change(table), t))


def test_signals_on_a_steep_baseline_are_not_taken_for_phases(cells):
    t, table, _ = cells
    assert ks.fit(table + 5 * t[:, None], t).cautions == ()
