"""`kscore theory` and `kscore measure`: one set of parameters."""

import csv
import io
import sys
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated

from kscore.charts.csv_export import as_text
from kscore.charts.fluctuations import covariance_charts, lags_to_show, spectrum_chart
from kscore.cli import options as o
from kscore.cli.output import check_plot, print_comparison, print_json, show_progress, write_plot
from kscore.cli.populations import PopulationOptions
from kscore.distributions import Measured
from kscore.dynamics import has_nodes, values_of
from kscore.errors import LARGEST_SEED, InputError, TheoryError, whole
from kscore.estimators.estimate import Estimate
from kscore.files.atomic import file_behind, write_atomically
from kscore.measurement.quicker import advice_on
from kscore.model import Model
from kscore.studies.comparison import Comparison, compare, compare_estimate
from kscore.studies.sweep import describe
from kscore.support import core_of
from kscore.theory import THEORIES, Circumstances, Prediction, State, has_zeta, planned_draw, sampling_of, theory_of
from kscore.theory.state import FieldState, NeuronState


def theory(
    *,
    point: o.ModelOptions,
    frequencies: o.FrequencyOptions,
    wiring: o.NetworkOptions,
    groups: PopulationOptions,
    seed: Annotated[
        int | None, o.option("seed", "Predict the random frequencies that this seed draws.", o.OMEGA)
    ] = None,
    json: o.Json = False,
    plot: o.Plot = None,
) -> None:
    """Print the thresholds, the stationary states and each theory's V, for a long run."""
    check_plot(plot)
    seed = None if seed is None else whole("seed", seed, 0, LARGEST_SEED)
    model = point.model(**groups.model_fields(frequencies, wiring, seed or 0))
    g = model.distribution
    if plot and not theory_of(model).predicts_covariance:
        raise InputError("This model's theory has no covariance to plot: leave out --plot, or use kscore measure.")
    size = o.parse_size(None if isinstance(g, Measured) and not has_nodes(model) else point.N, model)
    states, thresholds = _states_and_thresholds(model)
    sampling = sampling_of(model, frequencies.sampling)
    comparison = compare(model, Circumstances(size, sampling), planned_draw(model, size, sampling, seed))
    assessment = comparison.assessment
    state = comparison.assessment.state
    diffusion = comparison.phase_diffusion(size)
    r = comparison.mean_r(size)
    if json:
        print_json(
            {**values_of(model), "N": size, "distribution": g.kind}
            | {"K_crit": thresholds, "r": state and state.r, "Omega": state and state.Omega}
            | {"states": [asdict(s) for s in states]}
            | {f"V_{name}": comparison.V(name) for name in THEORIES}
            | {"V_predicted": comparison.best_V, "phase_diffusion_predicted": diffusion, "mean_r_predicted": r}
            | {"theory": assessment.theory, "limits": assessment.limits, "reason": assessment.reason}
        )
    else:
        lines = list(map(_state_line, states))
        no_onset = "none" if comparison.theory.covers_onset else "not predicted"
        facts = {"K_crit": ", ".join(f"{x:.6g}" for x in thresholds) or no_onset}
        facts |= {"states": "\n".join(lines)} if lines else {}
        facts |= {"phase diffusion": f"{diffusion:.4g}"} if diffusion else {}
        facts |= {"mean r": f"{r:.4g} at N = {size}"} if r else {}
        print_comparison(facts, comparison)
    if plot:
        _plot(plot, model, comparison, None)


def measure(
    *,
    point: o.ModelOptions,
    frequencies: o.FrequencyOptions,
    wiring: o.NetworkOptions,
    groups: PopulationOptions,
    protocol: o.RunOptions,
    start: Annotated[str, o.option("start", "random, aligned, or split for a chimera.", o.RUN)] = "random",
    json: o.Json = False,
    plot: o.Plot = None,
    nodes: Annotated[Path | None, o.option("nodes", "Also write a CSV table of the network's nodes.", o.OUTPUT)] = None,
) -> None:
    """Simulate, and print the measured V beside each theory's. ± is one standard error."""
    check_plot(plot)
    check_nodes(nodes, wiring.network, frequencies.frequencies, plot)
    model = point.model(**groups.model_fields(frequencies, wiring, protocol.seed))
    job = protocol.job(model, o.parse_size(point.N, model), frequencies.sampling, start)
    run, steps = job.begin()
    show_progress("Measuring", steps, run.pieces(steps), advice=partial(advice_on, run.integrator))
    estimate = run.estimate()
    comparison = compare_estimate(estimate)
    diffusion = comparison.phase_diffusion(estimate.N)
    r = comparison.mean_r(estimate.N)
    if json:
        assessment = comparison.assessment
        verdict = {"settled": estimate.settled, "limits": assessment.limits, "reason": assessment.reason}
        wander = {name: getattr(estimate, name) for name in ("phase_diffusion", "phase_diffusion_error")}
        print_json(
            describe(job, estimate) | verdict | wander | {"phase_diffusion_predicted": diffusion, "mean_r_predicted": r}
        )
    else:
        facts = {
            "mean r": f"{estimate.mean_r:.6g} ± {estimate.mean_r_error:.2g}" + (f"; predicted {r:.4g}" if r else ""),
            "Ω": "no cluster" if estimate.Omega is None else f"{estimate.Omega:.6g}",
            "rogues": f"{estimate.rogues} of {estimate.N}",
            "measured": f"from t = {estimate.transient:g} for {estimate.duration:g}",
            "V measured": f"{estimate.V:.6g} ± {estimate.V_error:.2g} (each ± is one standard error)",
        }
        if diffusion and estimate.phase_diffusion is not None:
            measured = f"{estimate.phase_diffusion:.3g} ± {estimate.phase_diffusion_error:.2g}"
            facts = {"phase diffusion": f"{measured}; predicted {diffusion:.3g}"} | facts
        print_comparison(facts | _more_facts(estimate, comparison.assessment.prediction), comparison, estimate.V)
    if nodes:
        write_nodes(nodes, estimate, comparison.assessment.prediction)
    if plot:
        _plot(plot, model, comparison, estimate)


def _state_line(state: State) -> str:
    words = ["incoherent"] if state.Omega is None else [f"r = {state.r:.6g}", f"Ω = {state.Omega:.6g}"]
    if isinstance(state, FieldState) and len(state.populations) > 1 and state.Omega is not None:
        words.append("each r = " + " and ".join(f"{r:.4g}" for r in state.populations))
    if isinstance(state, NeuronState):
        words[1] = f"firing rate {state.firing_rate:.4g}"
    return ", ".join([*words, "stable" if state.stable else "unstable"])


def _more_facts(estimate: Estimate, prediction: Prediction | None) -> dict[str, str]:
    """Of neurons, a drive and populations."""
    facts = {}
    if estimate.firing_rate is not None:
        expected = (
            f"; predicted {prediction.state.firing_rate:.4g}"
            if prediction and isinstance(prediction.state, NeuronState)
            else ""
        )
        facts["firing rate"] = f"{estimate.firing_rate:.4g}{expected}"
    if estimate.entrained is not None:
        facts["entrained"] = f"yes, {estimate.entrained_phase:.4g} rad ahead" if estimate.entrained else "no"
    if (table := estimate.populations) is not None:
        predicted = prediction.populations.V.dropna() if prediction and prediction.populations is not None else {}
        for name, row in table.iterrows():
            expected = f"; predicted {predicted[name]:.4g}" if name in predicted else ""
            facts[f"population {name}"] = f"mean r {row.mean_r:.4g}, V {row.V:.4g} ± {row.V_error:.2g}{expected}"
    return facts


def _states_and_thresholds(model: Model) -> tuple[list[State], list[float]]:
    """A theory with gaps may have neither, and its assessment then gives the reason."""
    theory = theory_of(model)
    if theory.covers_onset:
        return theory.states(), theory.thresholds()
    try:
        return theory.states(), theory.known_thresholds()
    except TheoryError:
        return [], theory.known_thresholds()


def _plot(path: Path, model: Model, comparison: Comparison, estimate: Estimate | None) -> None:
    state = comparison.assessment.state
    predictions = [prediction for name, prediction in comparison.for_this_run().predictions.items() if name != "daido"]
    if reasons := {core_of(one).no_zeta for one in predictions} - {""}:
        print("Some curves are left out of the plot.", *reasons, file=sys.stderr)
    predictions = [one for one in predictions if has_zeta(one)]
    charts = covariance_charts(lags_to_show(model, bool(state and state.r)), estimate, predictions)
    write_plot(path, [*charts, spectrum_chart(model, estimate, predictions)])


def check_nodes(path: Path | None, network: Path | None, *others: Path | None) -> None:
    """Called before the work. `others` are the command's other files."""
    if path is None:
        return
    if network is None:
        raise InputError("--nodes lists the nodes of a network: give one with --network.")
    if file_behind(path) in [other.resolve() for other in (network, *others) if other]:
        raise InputError(f"--nodes {path} would replace another file of this command: choose another name.")


def write_nodes(path: Path, estimate: Estimate, prediction: Prediction | None) -> None:
    """The byte-order mark is there so that Excel reads the names."""
    measured = estimate.nodes
    predicted = prediction.nodes if prediction else None
    assert measured is not None
    columns = {name: measured[name].tolist() for name in measured.columns}
    columns["locked"] = ["yes" if locked else "no" for locked in columns["locked"]]
    columns["coherence_predicted"] = [""] * len(measured) if predicted is None else predicted["coherence"].tolist()
    names = [as_text(label) if isinstance(label, str) else label for label in measured.index]
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([["node", *columns], *zip(names, *columns.values(), strict=True)])
    write_atomically(path, out.getvalue().encode("utf-8-sig"))
