"""A Python script that repeats the page's measurement. Only numbers go into it: never a name of the visitor's."""

import textwrap
from dataclasses import replace

import numpy as np

from kscore.distributions import Distribution, FromScipy, Measured, Mixture
from kscore.measurement.job import DEFAULT_DURATION
from kscore.model import time_scale
from kscore.networks import Network, graph_of
from kscore.networks.families import FAMILIES, recipe_for

from .session import Session
from .settings import Settings

SCRIPT = '''"""Measure again at the dashboard's settings, from a fresh start."""

{imports}import scipy.stats

import kscore as ks

g = {distribution}
{network}model = ks.Model(K={model.K!r}, lam={model.lam!r}, distribution=g, noise={model.noise!r}{on_network})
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
ALL_TO_ALL = {"imports": "", "network": "", "on_network": "", "theories": '"bare", "response", "settled"'}
ON_NETWORK = {"on_network": ", network=network", "theories": '"bare", "response"'}
OWN_NETWORK = """# Nodes are numbered in the order of your file. Each source acts on its target.
targets = {targets}
sources = {sources}
weights = {weights}
network = ks.Network(scipy.sparse.coo_array((weights, (targets, sources)), shape=({N}, {N})), seed={seed})
"""


def script(session: Session, start: str) -> str:
    """Where `start` is not the run's own, the script waits until it is forgotten."""
    live = session.work.live
    estimate, model = live.estimate, live.model
    duration = min(DEFAULT_DURATION * time_scale(model), live.end - live.transient)
    if estimate and live.finished:
        duration = estimate.duration
    times = {"transient": f"{live.transient:.10g}" if start == session.settings.start else None, "duration": duration}
    coupling = ON_NETWORK | _network(session.settings, model.network) if model.network else ALL_TO_ALL
    options = replace(session.settings.job().options, start=start)
    return SCRIPT.format(distribution=_source(model.distribution), model=model, N=live.N, s=options, **times | coupling)


def _network(settings: Settings, network: Network) -> dict[str, str]:
    if settings.network in FAMILIES:
        recipe = recipe_for(settings.network, network.N, settings.degree, network.seed)
        source = f"network = ks.Network({recipe.source}, seed={network.seed})\n"
        return {"imports": "import networkx as nx\n", "network": source}
    edges = graph_of(network).matrix.tocoo()
    lists = {"targets": _listed(edges.row, 16), "sources": _listed(edges.col, 16), "weights": _listed(edges.data, 5)}
    return {"imports": "import scipy.sparse\n", "network": OWN_NETWORK.format(**lists, N=network.N, seed=network.seed)}


def _source(g: Distribution) -> str:
    if isinstance(g, Mixture):
        return "ks.Mixture([" + ", ".join(f"({weight!r}, {_source(part)})" for weight, part in g.components) + "])"
    if isinstance(g, Measured):
        return f"ks.Measured({_listed(g.frequencies, 5)}, bandwidth={g.bandwidth!r})"
    if isinstance(g, FromScipy) and g.name == "levy_stable":  # a frozen one takes it from the family
        return f"setattr(scipy.stats.levy_stable, 'parameterization', {g.parameterization!r}) or {g!r}"
    return repr(g) if isinstance(g, FromScipy) else f"ks.{g!r}"


def _listed(numbers: np.ndarray, per_line: int) -> str:
    values = list(map(repr, numbers.tolist()))
    lines = "\n".join(", ".join(values[i : i + per_line]) + "," for i in range(0, len(values), per_line))
    return f"[\n{textwrap.indent(lines, '    ')}\n]"
