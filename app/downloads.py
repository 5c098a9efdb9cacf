"""What a visitor can take away: data, a print figure, a script and the run itself."""

import io
import textwrap
from collections.abc import Sequence

from kscore.charts.chart import Chart
from kscore.charts.table import charts_as_csv
from kscore.distributions.base import Distribution
from kscore.distributions.measured import Measured
from kscore.distributions.mixture import Mixture
from kscore.errors import InputError, one_of
from kscore.experiments.run import DEFAULT_DURATION
from kscore.experiments.run_file import save_run

from .workbench import Workbench

SCRIPT = '''"""Measure again at the dashboard's settings, from a fresh start."""

import kscore as ks

g = {distribution}
model = ks.Model(K={model.K!r}, lam={model.lam!r}, distribution=g)
e = ks.measure(
    model, N={N}, transient={transient:.10g}, duration={duration:.10g}, seed={s.seed}, dt={s.dt!r},
    sampling="{s.sampling}", start="{s.start}", precision="{s.precision}",
)
print(f"measured  V = {{e.V:.5g}} +- {{e.V_error:.2g}}")

verdict = ks.assess(model, e.N, e.sampling, (e.transient, e.transient + e.duration), e.mean_r)
for theory in "bare", "response", "settled":
    try:
        V = ks.predict(model, theory, verdict.state, e.sampling).V
        print(f"{{theory:9}} V = {{V:.5g}}", "(applies)" * (theory == verdict.theory))
    except ks.TheoryError as error:
        print(f"{{theory:9}} {{ascii(str(error))}}")
'''


def download(bench: Workbench, kind: str, charts: Sequence[Chart], topic: str) -> tuple[str, bytes]:
    """The file's name and content. `charts` are those in view."""
    one_of("download", kind, ("csv", "pdf", "png", "script", "run"))
    experiment, stem = bench.experiment, f"kscore-{topic}"
    if kind == "script":
        return "kscore-rerun.py", _script(bench).encode()
    if kind == "run":
        buffer = io.BytesIO()
        with experiment.front() as run:
            save_run(run, buffer, bench.settings.values())
        return "kscore-run.npz", buffer.getvalue()
    if not charts:
        raise InputError("This tab shows no plot yet.")
    if kind == "csv":
        return f"{stem}.csv", charts_as_csv(charts)
    from kscore.charts.printing import print_figure  # Matplotlib is slow to load

    model = experiment.model
    title = f"K = {model.K:.5g}, λ = {model.lam:.4g}, N = {experiment.N}, {bench.settings.distribution}"
    return f"{stem}.{kind}", print_figure(charts, kind, len(charts), title)


def _script(bench: Workbench) -> str:
    experiment = bench.experiment
    estimate, model = experiment.estimate, experiment.model
    duration = (
        estimate.duration
        if estimate and experiment.finished
        else min(DEFAULT_DURATION * model._time_scale, experiment.end - experiment.transient)
    )
    fields = {"model": model, "N": experiment.N, "transient": experiment.transient, "duration": duration}
    return SCRIPT.format(distribution=_source(model.distribution), s=bench.settings, **fields)


def _source(g: Distribution) -> str:
    """Only numbers go into the script: never a name or a header of the visitor's."""
    if isinstance(g, Mixture):
        return "ks.Mixture([" + ", ".join(f"({weight!r}, {_source(part)})" for weight, part in g.components) + "])"
    if isinstance(g, Measured):
        values = list(map(repr, g.frequencies.tolist()))
        lines = "\n".join(", ".join(values[i : i + 5]) + "," for i in range(0, len(values), 5))
        return f"ks.Measured([\n{textwrap.indent(lines, '    ')}\n], bandwidth={g.bandwidth!r})"
    return f"ks.{g!r}"
