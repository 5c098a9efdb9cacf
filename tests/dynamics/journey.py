"""What every part has to survive. As a program, it takes the toy part through all of that."""

import io
import math
import tempfile
from pathlib import Path

import numpy as np
import pytest

import kscore as ks
from kscore.dynamics import PARTS, parts_of, values_of
from kscore.measurement.job import Job
from kscore.model import with_values
from kscore.simulation.integrator import Integrator
from kscore.simulation.options import Options
from kscore.simulation.oscillators import draw
from kscore.simulation.steppers.choice import STEPPERS
from kscore.simulation.steppers.general import General
from kscore.studies.sweep import Sweep

N = 36
BASE = f"K=2.5&lam=0.4&center=3&N={N}"
# By the name of each part, links to models that have it.
EXAMPLES = {
    "all-to-all coupling": [BASE],
    "phase oscillators": [f"{BASE}&distribution=lorentzian&sampling=random"],
    "noise": [f"{BASE}&noise=0.3&sampling=random", f"{BASE}&noise=0.3&network=scale-free&degree=4"],
    "a network": [f"{BASE}&network=random&degree=5", f"{BASE}&network=random&degree=30"],  # sparse, and dense
    "populations": [f"{BASE}&dynamics=populations&gap=0.5", f"{BASE}&dynamics=populations&noise=0.2&start=split"],
    "a delay": [f"{BASE}&delay=0.3&noise=0.2"],
    "a drive": [f"{BASE}&forcing_strength=0.7&forcing_frequency=2.6&forcing_phase=1"],
    "inertia": [f"{BASE}&inertia=0.5"],
    "θ-neurons": [f"K=-2&dynamics=neurons&excitability=1&N={N}"],
    "a torque": [f"{BASE}&torque=0.7", f"{BASE}&torque=-0.7&noise=0.2&network=ring&degree=4"],
}
TOLERANCES = {"double": 1e-11, "single": 5e-5}
# The Adler step is another method, of second order, so it meets RK4 only where the step is tiny.
STEPS = {"rk4": 0.02, "adler": 1e-6}


def session_at(link):
    # Not at the top, since the page makes its settings from the parts that there are when it is imported.
    from app.state.links import parse_link
    from app.state.session import Session

    session = Session(parse_link(link)[0])
    assert session.complaints == []
    return session


def check_fast_paths(job):
    """The Adler step deals out its kicks in another order, so with noise it gives another run."""
    for stepper in STEPPERS:
        if stepper is General or stepper.unsupported(job.model) or (stepper.name == "adler" and job.model.noise):
            continue
        for precision, tolerance in TOLERANCES.items():
            options = Options(3, STEPS[stepper.name], job.options.sampling, precision=precision)
            fast, general = (outcome(kind, job.model, options) for kind in (stepper, General))
            for ours, theirs in zip(fast, general, strict=True):
                assert np.abs(ours - theirs).max(initial=0) < tolerance * max(np.abs(ours).max(initial=0), 1)


def outcome(kind, model, options):
    model, oscillators, state, options = draw(model, N, options)
    integrator = Integrator(model, oscillators, state, options, kind(model, oscillators, options))
    nodes = integrator.node_sums()
    samples = integrator.take_steps(60, np.abs(oscillators.frequencies - 3) < 1, stride=7, nodes=nodes)
    return samples, np.exp(1j * integrator.phases()), nodes.sums if nodes else np.zeros(0)


def check_copy_retune_and_file(job, part):
    simulation = ks.Simulation(job.model, N, 3, sampling=job.options.sampling)
    simulation.advance(1)
    twin = simulation.copy()
    run = ks.Run(simulation, 1)
    run.advance(2)
    run.save(file := io.BytesIO())
    reopened = ks.Run.load(io.BytesIO(file.getvalue()))
    assert reopened.simulation.model == job.model
    reopened.advance(2)
    twin.advance(4)
    assert np.array_equal(twin.phases, reopened.simulation.phases)
    for name in (one.name for one in part.parameters):
        changed, kept = twin.copy(), twin.copy()
        changed.retune(**{name: values_of(job.model)[name] + 0.1})
        assert (changed.time, changed.phases) == (twin.time, pytest.approx(twin.phases))
        assert with_values(changed.model, {name: values_of(job.model)[name]}) == job.model
        assert np.abs(changed.record(2).Z - kept.record(2).Z).max() > 1e-3


def check_fingerprint(job, part):
    others = [with_values(job.model, {one.name: values_of(job.model)[one.name] + 0.1}) for one in part.parameters]
    others += [with_values(job.model, {name: None}) for name in part.other_fields]
    prints = [Sweep(Job(model), {}, [N]).fingerprint for model in (job.model, *others)]
    assert len(set(prints)) == len(prints)


def check_link_script_and_command(session, part):
    from typer.testing import CliRunner

    from app.state.links import short_link
    from app.state.script import script
    from app.views.controls import control_states
    from kscore.cli import app

    model = session.work.live.model
    assert session_at(short_link(session.settings, None)).work.live.model == model
    exec(script(session, "random").partition("e = ks.measure")[0], names := {})
    assert names["model"] == model
    sliders = control_states(session.settings, model, [], False)
    for one in part.parameters:
        assert sliders[one.name]["min"] < values_of(model)[one.name] < sliders[one.name]["max"]
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder, "sweep.csv")
            short = ["--N=5", "--transient=1", "--duration=1", f"--out={out}"]
            CliRunner().invoke(
                app, ["sweep", f"--{one.name.replace('_', '-')}=0.25,0.5", *short], catch_exceptions=False
            )
            table = np.genfromtxt(out, delimiter=",", names=True)
        assert table[one.name].tolist() == [0.25, 0.5]
        assert math.isfinite(table["V"].sum())


def take_through_everything(part):
    for link in EXAMPLES[part.name]:
        session = session_at(link)
        job = session.settings.job()
        assert part in parts_of(job.model)
        check_fast_paths(job)
        check_copy_retune_and_file(job, part)
        check_fingerprint(job, part)
        check_link_script_and_command(session, part)


if __name__ == "__main__":
    from tests.dynamics.torque import Torque

    PARTS.append(Torque())
    take_through_everything(PARTS[-1])
    print("arrived")
