"""A word to whoever waits for a measurement that another method would finish much sooner."""

from dataclasses import replace

from kscore.simulation.integrator import Integrator
from kscore.simulation.options import AUTO, FAST
from kscore.simulation.steppers.choice import stepper_for

IN_PYTHON = 'method="auto" with dt="fast"'
IN_A_COMMAND = "--method auto --dt fast"
WORTH_SAYING = 60.0  # seconds

_said: set[str] = set()


def advice_on(integrator: Integrator, seconds_left: float, options: str = IN_PYTHON) -> str:
    """Once in a process. `options` says how to ask for that method."""
    model = integrator.model
    spread = integrator.oscillators.spread
    quickest = stepper_for(model, replace(integrator.options, method=AUTO, dt=FAST), spread)
    share = quickest.cost(model) * integrator.N / quickest.choose_step(model, FAST, spread) / integrator.work_per_time
    if seconds_left * (1 - share) < WORTH_SAYING or options in _said:
        return ""
    _said.add(options)
    return f"Here {options} would be about {1 / share:,.1f} times as quick."
