"""A Python script that repeats the page's measurement. Only numbers go into it: never a name of the visitor's."""

from collections.abc import Iterator
from dataclasses import replace

from kscore.distributions import Distribution, FromScipy, Measured, Mixture
from kscore.dynamics import has_spikes, parameters, values_of
from kscore.measurement.job import DEFAULT_DURATION
from kscore.model import Model, time_scale
from kscore.theory import theory_of

from .networks.script import network_source
from .script_parts import listed
from .session import Session

SCRIPT = '''"""Measure again at the dashboard's settings, from a fresh start."""

{imports}import scipy.stats

import kscore as ks

g = {distribution}
{lines}model = {kind}({arguments})
e = ks.measure(
    model, N={N}, transient={transient}, duration={duration:.10g}, seed={s.seed}, dt={s.dt!r},
    sampling="{s.sampling}", start="{s.start}", precision="{s.precision}", method="{s.method}",
)
print(f"measured  V = {{e.V:.5g}} +- {{e.V_error:.2g}} (one standard error; the page shows a 95% interval)")

verdict = ks.assess(e)
for theory in {theories}:
    try:
        print(f"{{theory:9}} V = {{ks.predict(model, theory, verdict.state, e.sampling).V:.5g}}")
    except ks.TheoryError as error:
        print(f"{{theory:9}} {{ascii(str(error))}}")
if verdict.prediction:
    label = "applies" if verdict.applies else "nearest"
    print(f"this run  V = {{verdict.prediction.V:.5g}} ({{label}}), by the theory {{verdict.prediction.theory!r}}")
for sentence in verdict.reason, *verdict.cautions:
    print(ascii(sentence))
'''


def script(session: Session, start: str) -> str:
    """Where `start` is not the run's own, the script waits until it is forgotten."""
    live = session.work.live
    estimate = live.estimate
    model = live.model
    duration = min(DEFAULT_DURATION * time_scale(model), live.end - live.transient)
    if estimate and live.finished:
        duration = estimate.duration
    times = {"transient": f"{live.transient:.10g}" if start == session.settings.start else None, "duration": duration}
    options = replace(session.settings.job().options, start=start)
    more = network_source(session.settings, model)
    kind = type(model)
    return SCRIPT.format(
        imports=more.imports + ("" if kind is Model else f"import {kind.__module__}\n"),
        distribution=_source(model.distribution),
        lines=more.lines,
        kind="ks.Model" if kind is Model else f"{kind.__module__}.{kind.__name__}",
        arguments=", ".join([*_arguments(model), f"distribution=g{more.arguments}"]),
        N=live.N,
        s=options,
        theories=[name for name in theory_of(model).offers if name != "daido"],
        **times,
    )


def _arguments(model: Model) -> Iterator[str]:
    yield from (f"{name}={x!r}" for name, x in values_of(model).items() if not parameters()[name].holder)
    if has_spikes(model):
        yield f"oscillator={model.oscillator!r}"
    if model.forcing:
        yield f"forcing=ks.{model.forcing!r}"
    if populations := model.populations:
        own = populations.distributions and f", distributions=[{', '.join(map(_source, populations.distributions))}]"
        yield f"populations=ks.Populations({populations.coupling!r}{own or ''})"


def _source(g: Distribution) -> str:
    if isinstance(g, Mixture):
        return "ks.Mixture([" + ", ".join(f"({weight!r}, {_source(part)})" for weight, part in g.components) + "])"
    if isinstance(g, Measured):
        return f"ks.Measured({listed(g.frequencies, 5)}, bandwidth={g.bandwidth!r})"
    if isinstance(g, FromScipy) and g.name == "levy_stable":  # a frozen one takes it from the family
        return f"setattr(scipy.stats.levy_stable, 'parameterization', {g.parameterization!r}) or {g!r}"
    return repr(g) if isinstance(g, FromScipy) else f"ks.{g!r}"
