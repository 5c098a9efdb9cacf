"""Every registered part, and a toy one that the package knows nothing of."""

import io
import subprocess
import sys
from dataclasses import dataclass, field, fields, replace
from typing import NamedTuple

import numpy as np
import pytest

import kscore as ks
from kscore import model as model_module
from kscore.dynamics import PARTS, Oscillator, Parameter, Part, Unit
from kscore.support import core_of
from tests.dynamics.journey import take_through_everything
from tests.dynamics.torque import Driven, Torque
from tests.server import ROOT


@pytest.mark.parametrize("part", PARTS, ids=lambda part: part.name)
def test_a_part_goes_through_everything(part):
    take_through_everything(part)


@pytest.mark.slow
def test_so_does_the_toy_part():
    """In a process of its own, since the page and the commands read the parts once."""
    command = [sys.executable, "-m", "tests.dynamics.journey"]
    assert subprocess.check_output(command, cwd=ROOT, text=True).split()[-1] == "arrived"


def test_the_toy_part_is_simulated_saved_and_swept_and_the_theories_refuse_it(register, tmp_path):
    register(Torque())
    driven, shifted = Driven(3, 0.5, torque=0.7), ks.Model(3, 0.5, ks.Gaussian(0.7))
    ours, theirs = (ks.Simulation(model, 40).record(5).Z for model in (driven, shifted))
    assert ours == pytest.approx(theirs, abs=1e-5)

    run = ks.Run(ks.Simulation(driven, 40), 50)
    run.advance(100)
    run.save(tmp_path / "run.npz")
    assert ks.Run.load(tmp_path / "run.npz").simulation.model == driven

    options = {"N": 40, "transient": 50, "duration": 50, "out": tmp_path / "sweep.csv"}
    table = ks.sweep(ks.Model(3, 0.5), torque=[0, 0.7], **options)
    assert table.Omega.diff()[1] == pytest.approx(table.torque[1], abs=0.02)
    assert list(table.V_predicted.isna()) == [False, True]
    assert ks.sweep(ks.Model(3, 0.5), torque=[0, 0.7], **options).equals(table)
    with pytest.raises(ks.InputError, match="a different sweep"):
        ks.sweep(ks.Model(3, 0.5), torque=[0, 0.8], **options)

    verdict = ks.assess(run.estimate())
    assert (verdict.prediction, verdict.reason[:32]) == (None, "There is no theory for a torque.")
    for question in ks.predict, ks.mean_field, lambda model: ks.finite_covariance(model, [1], 0):
        with pytest.raises(ks.TheoryError, match="no theory for a torque"):
            question(replace(driven, distribution=ks.Measured([1, 2, 4])))
    with pytest.raises(ks.InputError, match="'adler' cannot simulate a torque"):
        ks.Simulation(driven, method="adler")

    PARTS.pop()
    with pytest.raises(ks.InputError, match="has a torque, which this kscore lacks"):
        ks.Run.load(tmp_path / "run.npz")


@dataclass(frozen=True)
class Coasting(ks.Model):
    spin: float = field(default=0.0, kw_only=True)


class Coast(NamedTuple):
    """Its speeds grow with the time, and it samples the first of them."""

    turns: np.ndarray
    speeds: np.ndarray
    count: np.ndarray
    dt: float

    def take_step(self, fields, now, time, step):
        self.count[0] += 1
        for i in range(len(self.turns)):
            self.speeds[i] += (time + self.dt / 2) * self.dt

    def observe(self, now, row):
        row[0] = self.speeds[0]
        return 1


class Flywheel(Oscillator):
    name = "flywheels"
    parameters = (Parameter("spin", "Spin S", "The first speed.", Unit.RATE, lambda g: (0, 1)),)
    model_class = Coasting
    sampled = ("speed",)

    def completed(self, model, setup, state):
        fresh = state._replace(speeds=np.full(state.turns.size, model.spin), past={"count": np.zeros(1)})
        return fresh if state.speeds is None else state

    def piece(self, model, setup, state):
        return Coast(state.turns, state.speeds, state.past["count"], setup.dt)


def test_speeds_a_past_and_the_clock_outlast_every_change(register):
    register(Flywheel())
    simulation = ks.Simulation(Coasting(1, spin=3), 5)
    simulation.advance(1)
    simulation.retune(K=2)
    simulation = simulation.copy()
    simulation.set_phases(np.arange(5))
    run = ks.Run(simulation, 10)
    run.advance(0.9)
    run.save(file := io.BytesIO())
    integrator = core_of(ks.Run.load(io.BytesIO(file.getvalue())).simulation)
    (sample,) = integrator.next_samples(1)
    assert dict(zip(integrator.stepper.sampled, sample, strict=True))["speed"] == pytest.approx(3 + 2**2 / 2)
    assert integrator.stepper.state().past["count"] == [100]
    with pytest.raises(ks.InputError, match="cannot simulate noise"):
        ks.Simulation(Coasting(1, noise=0.1, spin=3))


def test_a_part_without_a_piece_is_refused(register):
    register(type("Rumour", (Part,), {"name": "a rumour", "is_in": lambda self, model: model.K == 7})())
    with pytest.raises(ks.InputError, match="cannot simulate a rumour"):
        ks.Simulation(ks.Model(7), method="auto")


def test_a_field_of_the_model_that_no_part_owns_is_an_error(monkeypatch):
    monkeypatch.setattr(model_module, "fields", lambda kind: fields(Driven))
    with pytest.raises(TypeError, match="owns the field torque"):
        model_module.check_that_every_field_has_a_part()


@pytest.mark.parametrize("method", ["rk4", "adler"])
def test_new_phases_keep_the_clock_and_end_a_run(method):
    model = ks.Model(2, 0.3, ks.Gaussian(40))
    simulation = ks.Simulation(model, 20, method=method)
    run = ks.Run(simulation, 1)
    run.advance(3.4)
    simulation.set_phases(phases := np.linspace(0, 6, 20))
    assert (simulation.time, simulation.phases[1:]) == (pytest.approx(3.4), pytest.approx(phases[1:]))
    fresh = ks.Simulation(model, phases=phases, method=method)
    assert pytest.approx(fresh.record(2).Z) == simulation.record(2).Z
    with pytest.raises(ks.InputError, match="new phases"):
        run.advance(1)
    for wrong in [1, 2], np.full(20, np.nan), np.zeros((20, 1)):
        with pytest.raises(ks.InputError, match="phases"):
            simulation.set_phases(wrong)
