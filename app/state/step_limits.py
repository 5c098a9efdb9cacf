"""The page's limits on a step, so that no visitor's frame can hold up a shared thread."""

import numpy as np

from kscore.dynamics import has_groups, has_nodes, longest_delay_of
from kscore.errors import InputError
from kscore.measurement.job import Job
from kscore.model import SAMPLE_INTERVAL, Model, fixed_size, node_frequencies, time_scale
from kscore.simulation.options import FAST, Options
from kscore.simulation.steppers.choice import stepper_for, stepper_named

RK4 = "rk4"  # its step is the measure of all others
STEP_LATITUDE = 20
MOST_SAMPLE_WORK = 1e7  # oscillator-steps from one sample to the next, as for the largest plain run
LONGEST_PAST = 4e7  # oscillator-steps, which it takes to begin a run with a delay
LARGEST_PAST = 6e5  # values, of which each visitor holds several copies


def check_step(model: Model, dt: float | None, N: int, method: str) -> None:
    """Besides being stable, a step must be near the usual one."""
    stepper = stepper_named(RK4, model)
    usual = stepper.choose_step(model, None)
    is_like_rk4 = method == RK4 or not has_nodes(model)  # a hub does not shorten the Adler step
    step = stepper.choose_step(model, Options(dt=dt).dt) if is_like_rk4 else min(dt or usual, usual)
    if not usual / STEP_LATITUDE <= step <= usual * STEP_LATITUDE:
        raise InputError(
            f"dt = {dt:g} is not allowed on the page: give {usual / STEP_LATITUDE:.3g} to "
            f"{usual * STEP_LATITUDE:.3g}, or leave it empty."
        )
    nodes = fixed_size(model)
    if not is_like_rk4:
        spread = float(np.ptp(node_frequencies(model)))
        stepper = stepper_for(model, Options(dt=dt or FAST, method=method), spread)
        step = stepper.choose_step(model, dt or FAST, spread)
    step_work = max(stepper.cost(model) * N, 500)
    if not has_groups(model) and step_work * SAMPLE_INTERVAL * time_scale(model) / step > MOST_SAMPLE_WORK:
        usual_cure = "Its hubs pull hard: lower K." if nodes else "Lower N."
        cure = "Give a longer dt, or leave it empty." if step < usual else usual_cure
        raise InputError(
            f"A step of {step:.2g} {'on this network' if nodes else 'here'} is too slow for the page. {cure}"
        )
    past = longest_delay_of(model) / step
    if past * N > LONGEST_PAST or past * (nodes or 2) > LARGEST_PAST:
        raise InputError(f"A delay of {past:,.0f} steps is too long for the page at this N: shorten it, or lower N.")


def check_own_method(job: Job) -> None:
    """The Adler step depends on the frequencies that are drawn."""
    model = job.model
    step = job.integrator().dt
    if job.options.dt == FAST and step < stepper_named(RK4, model).choose_step(model, None) / STEP_LATITUDE:
        raise InputError(
            f"These frequencies spread so widely that the Adler step would be {step:.2g}, which is too slow "
            "for the page. Set Method to Automatic."
        )
