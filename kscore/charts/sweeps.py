"""Mean r and V against K, λ, N or noise."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from kscore.charts.chart import Chart, Series, from_zero, values_of
from kscore.dynamics import axis_names, parameters
from kscore.errors import TheoryError
from kscore.estimators.estimate import ERRORS_IN_95
from kscore.files.sweep_table import Row
from kscore.model import Model, fixed_size, with_values
from kscore.support import Floats
from kscore.theory import DRAW, Circumstances, Prediction, State, planned_draw, predict, spans_onset, theory_of

BESIDE_ONSET = (0.98, 0.9999, 1.0005, 1.004, 1.015, 1.04)
AT_ONSET = frozenset({"near onset", "small cluster"})
# A curve that diverges at onset is cut at this multiple of the paper's largest V.
CEILING = 2.2
POINTS = 48


def axis_labels() -> dict[str, str]:
    """Of all that a sweep can vary, by name."""
    labels = {name: one.label[0].lower() + one.label[1:] for name, one in parameters().items()}
    return {name: labels.get(name, "oscillators N") for name in axis_names()}


class TheoryCurves:
    """Predictions along one axis, for every state. `fill` computes them a point at a time."""

    def __init__(
        self,
        model: Model,
        N: int,
        axis: str,
        span: tuple[float, float],
        sampling: str = "equiprobable",
        theories: Sequence[str] = (),
    ) -> None:
        self.model = model
        self.N = N
        self.axis = axis
        self.span = span
        self.sampling = sampling
        self._draw = None if axis == "N" else planned_draw(model, N, sampling, None)
        self._theory = theory = theory_of(self._model_at(span[1]), self._draw)
        self.theories = theories or tuple(dict.fromkeys(["bare", theory.long_run(sampling)]))
        self.thresholds = [K for K in theory.known_thresholds() if K and span[0] <= K <= span[1]] if axis == "K" else []
        # Points crowd at the thresholds, where r rises like a square root. Some theories have a gap there.
        beside = np.outer(self.thresholds, BESIDE_ONSET if theory.covers_onset else []).ravel()
        if axis == "K" and self.thresholds:
            at_folds = np.outer(theory.folds()[:4], [0.985, 0.996, 1, 1.004, 1.015])
            beside = np.concatenate([beside, at_folds[(span[0] < at_folds) & (at_folds < span[1])]])
        evenly = np.linspace(*span, min(POINTS, theory.affordable_points))
        self.x = np.geomspace(*span, 12) if axis == "N" else np.union1d(evenly, beside)
        if axis == "N" and (nodes := fixed_size(model)):
            self.x = np.array([float(nodes)])
        # Replaced, never changed, so that another thread can draw it meanwhile.
        self._found: tuple[tuple[float, list[tuple[State, dict[str, Prediction]]]], ...] = ()
        self._of_draw: tuple[tuple[float, list[Prediction]], ...] = ()

    def fill(self) -> Iterator[None]:
        """The states come first, since they are quick and make the curve of r."""
        along = [self._model_at(x) for x in self.x]
        for x, model in zip(self.x, along, strict=True):
            try:
                states = theory_of(model).states()
            except TheoryError:
                states = []
            self._found += ((x, [(state, {}) for state in states]),)
            yield
        for index, ((x, known), model) in enumerate(zip(self._found, along, strict=True)):
            N = round(x) if self.axis == "N" else self.N
            found = [(state, self._predictions(model, state, N)) for state, _ in known]
            self._found = (*self._found[:index], (x, found), *self._found[index + 1 :])
            yield
        for model, x in zip(along, self.x, strict=True) if self._draw and DRAW in self.theories else ():
            self._of_draw += ((x, self._draw_predictions(model)),)
            yield

    def filled(self) -> "TheoryCurves":
        for _ in self.fill():
            pass
        return self

    def r_series(self) -> list[Series]:
        def mean_r(x: float, state: State, made: dict[str, Prediction]) -> float:
            N = x if self.axis == "N" else self.N
            theory = theory_of(self._model_at(x))
            with suppress(KeyError, TheoryError):
                return made[theory.long_run(self.sampling)].mean_r(round(N))
            return theory.mean_r(state, round(N))

        series = []
        for role, label, stable in ("stable", "mean field", True), ("unstable", "unstable", False):
            points = [(x, [(s, mean_r(x, s, made)) for s, made in at if s.stable == stable]) for x, at in self._found]
            if any(values for _, values in points):
                series.append(Series(label, role, *_joined(points)))
        return series + self._draw_series(lambda one: one.mean_r(self.N))

    def V_series(self) -> list[Series]:
        series = []
        for theory in (name for name in self.theories if name in self._theory.offers):
            points = [(x, [(s, made[theory].V) for s, made in found if theory in made]) for x, found in self._found]
            if any(values for _, values in points):
                series.append(Series(self._theory.offers[theory].label, theory, *_joined(points)))
        series += self._draw_series(lambda one: one.V)
        if series and self.axis != "N":
            ceiling = max(CEILING * np.nanmax(series[0].y), self.highest_finite_V())
            series = [replace(one, y=np.where(one.y > ceiling, np.nan, one.y)) for one in series]
        return series

    def highest_finite_V(self) -> float:
        """Of the predictions that stay finite across the onset or stop short of it, and so belong on the axis."""
        made = (one for _, found in self._found for _, by_theory in found for one in by_theory.values())
        finite = [one.V for one in made if spans_onset(one) or not self._theory.covers_onset]
        return max(finite + [one.V for _, made in self._of_draw for one in made], default=0.0)

    def _draw_series(self, value: Callable[[Prediction], float]) -> list[Series]:
        points = [(x, [(one.state, value(one)) for one in made]) for x, made in self._of_draw]
        if not any(values for _, values in points):
            return []
        return [Series(self._theory.offers[DRAW].label, DRAW, *_joined(points))]

    def _draw_predictions(self, model: Model) -> list[Prediction]:
        """A draw has states of its own. Its curve has a gap at the onset, where V can be wrong many times over."""
        theory = theory_of(model, self._draw)
        try:
            verdicts = [theory.assess(Circumstances(self.N, mean_r=state.r)) for state in theory.stable_states()]
        except TheoryError:
            return []
        return [one.prediction for one in verdicts if one.prediction and AT_ONSET.isdisjoint(one.limits)]

    def _model_at(self, x: float) -> Model:
        return self.model if self.axis == "N" else with_values(self.model, {self.axis: float(x)})

    def _predictions(self, model: Model, state: State, N: int) -> dict[str, Prediction]:
        found = {}
        for theory in [name for name in self.theories if name != DRAW and state.stable]:
            try:
                found[theory] = predict(model, theory, state, self.sampling, N=N)
            except TheoryError:
                continue
        return found


def _joined(points: Iterable[tuple[float, list[tuple[State, float]]]]) -> tuple[Floats, Floats]:
    """Link each state to the nearest one of its kind at the point before, with gaps between branches."""
    lines: list[list[tuple[float, float, State]]] = []
    open_lines: list[list[tuple[float, float, State]]] = []
    for x, values in points:
        free = open_lines
        open_lines = []
        for state, y in reversed(values):
            alike = [line for line in free if bool(line[-1][2].r) == bool(state.r)]
            line = min(alike, key=lambda line: abs(line[-1][2].r - state.r), default=[])
            if line and abs(line[-1][2].r - state.r) < 0.3:
                free.remove(line)
            else:
                line = []
                lines.append(line)
            line.append((x, y, state))
            open_lines.append(line)
    flat = [point[:2] for line in lines for point in [*line, (line[-1][0], np.nan)]]
    return np.array([x for x, _ in flat]), np.array([y for _, y in flat])


def measured_series(
    rows: Sequence[Row], axis: str, name: str, label: str = "measured", role: str = "measured"
) -> list[Series]:
    """Points with 95% error bars, or with the spread of their draws. Runs that had not settled are drawn open."""
    series = []
    kinds: list[tuple[str, str, Any]] = [("yes", label, "points"), ("no", f"{label}, not settled", "open points")]
    for settled, text, kind in kinds:
        chosen = [row for row in rows if row["settled"] == settled]
        if chosen:
            x, y, error = (np.array([row[key] for row in chosen], float) for key in (axis, name, f"{name}_error"))
            bars: Floats | None = ERRORS_IN_95 * error
            if f"{name}_spread" in chosen[0]:
                bars = np.array([row[f"{name}_spread"] for row in chosen], float)
                text += ", mean ± spread of the draws"
            elif chosen[0].get("sampling") == "random":  # another draw would lie far outside of a run's own error
                bars = None
                text += ", one draw each"
            series.append(Series(text, role, x, y, bars, kind))
    return series


def _predicted_at_their_ages(rows: Sequence[Row], axis: str) -> list[Series]:
    """The curves are for long runs, so each run that had not settled gets a point of its own."""
    young = np.array([(row[axis], row["V_predicted"]) for row in rows if row["settled"] == "no" and row["V_predicted"]])
    return [Series("predicted at that age", "settled", young[:, 0], young[:, 1], kind="points")] if young.size else []


def _predicted_for_their_draws(rows: Sequence[Row], axis: str) -> list[Series]:
    """Each point has random frequencies of its own, and the curve is their average."""
    drawn = np.array(
        [(row[axis], row["V_predicted"]) for row in rows if row["sampling"] == "random" and row.get("theory") == DRAW]
    )
    return [Series("predicted for that draw", DRAW, drawn[:, 0], drawn[:, 1], kind="points")] if drawn.size else []


def sweep_charts(curves: TheoryCurves, groups: Mapping[str, Sequence[Row]], loop: bool = False) -> list[Chart]:
    """Mean r, then V. `groups` are sets of rows by label, such as the way up and the way down.

    In a `loop`, each set's r is joined up.
    """
    axis = curves.axis
    marks = [(K, "K_crit") for K in curves.thresholds[:6]]
    roles = ["measured", "second"] if len(groups) <= 2 else [f"family {i % 5}" for i in range(len(groups))]
    charts = []
    for title, symbol, name, theory in (
        ("Mean order parameter", "⟨r⟩", "mean_r", curves.r_series()),
        ("Variance", "V", "V", curves.V_series()),
    ):
        measured = [
            series
            for (label, rows), role in zip(groups.items(), roles, strict=False)
            for series in measured_series(rows, axis, name, label, role)
        ]
        if loop and name == "mean_r":
            measured += [Series("", one.role, one.x, one.y) for one in measured]
        if name == "V" and not loop:
            every_row = [row for rows in groups.values() for row in rows]
            measured += _predicted_at_their_ages(every_row, axis) + _predicted_for_their_draws(every_row, axis)
        ceiling = CEILING * max((np.median(values_of([one])) for one in theory if values_of([one]).size), default=0)
        ceiling = max(ceiling, CEILING * max(values_of(theory[:1]).max(initial=0), curves.highest_finite_V()))
        y_range = from_zero(measured + theory, ceiling if name == "V" and ceiling else np.inf)
        charts.append(Chart(title, axis_labels()[axis], symbol, measured + theory, marks, axis == "N", y_range=y_range))
    return charts
