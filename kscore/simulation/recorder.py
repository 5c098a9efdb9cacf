"""Recording a simulation, at the times that the user asks for."""

import math
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from kscore.errors import InputError, positive
from kscore.estimators.averages import Source
from kscore.estimators.locking import Survey, find_locked
from kscore.simulation.integrator import Integrator
from kscore.support import Floats, Mask
from kscore.trace import Origin, Trace

MOST_VALUES = 200_000_000
LONGEST_SURVEY = 20_000  # samples


def record(integrator: Integrator, duration: float, every: float | None, with_phases: bool) -> Trace:
    """Where `every` is no whole number of steps, an automatic step is shortened for the length of the trace."""
    steps = integrator.stride if every is None else positive("every", every) / integrator.dt
    stride = max(round(steps), 1)
    if math.isclose(steps, stride, rel_tol=1e-9):
        return _record(integrator, duration, stride, with_phases)
    if integrator.is_measured or isinstance(integrator.options.dt, float):
        why = "A Run measures this simulation at" if integrator.is_measured else "You have chosen"
        warnings.warn(
            f"The samples are {stride * integrator.dt:g} apart, and not {every:g}. {why} the step "
            f"dt = {integrator.dt:g}, and a sample falls on a whole step. Choose a dt that divides `every`.",
            stacklevel=3,
        )
        return _record(integrator, duration, stride, with_phases)
    stride = math.ceil(steps)
    finer = integrator.retuned(integrator.model, replace(integrator.options, dt=steps * integrator.dt / stride))
    finer.earlier_time = integrator.clock
    trace = _record(finer, duration, stride, with_phases)
    integrator.catch_up_with(finer)
    return trace


def _record(integrator: Integrator, duration: float, stride: int, with_phases: bool) -> Trace:
    expected = positive("duration", duration) / (stride * integrator.dt)
    if expected < 1 - 1e-9:
        raise InputError(
            f"duration = {duration:g} is shorter than one sample, {stride * integrator.dt:g}: lengthen it."
        )
    with_speeds = with_phases and integrator.speeds() is not None
    kept = " of every phase" if with_phases else ""
    if expected * (4 * len(integrator.stepper.sampled) + integrator.N * (with_phases + with_speeds)) > MOST_VALUES:
        raise InputError(
            f"{expected:,.0f} samples{kept} are past the limit of {MOST_VALUES:,} numbers: "
            "raise `every`, or record in pieces."
        )
    steps = max(integrator.claim_steps(duration), stride)
    integrator.forgetting = None
    count = steps // stride
    age = integrator.time
    locked, members, Omega = _cluster_ahead(integrator.copy(), steps)
    if with_phases:
        _warn_of_aliasing(np.where(members, Omega, integrator.oscillators.frequencies), stride * integrator.dt)
    t = integrator.clock + stride * integrator.dt * np.arange(1, count + 1)
    model = integrator.model
    populations = len(model.populations.names) if model.populations else 0
    samples = np.empty((count, 2 + populations), complex)
    phases, speeds = (np.empty((count, integrator.N)) if wanted else None for wanted in (with_phases, with_speeds))
    batch = 1 if with_phases else max(integrator.steps_per_call // stride, 1)
    for done in range(0, count, batch):
        taken = integrator.take_steps(stride * min(batch, count - done), locked, stride=stride)
        samples[done : done + batch] = taken[:, : samples.shape[1]]
        if phases is not None:
            phases[done] = integrator.phases()
        if speeds is not None:
            speeds[done] = integrator.speeds()
    integrator.skip(steps - count * stride)
    Z, Z_c = samples.T[:2]
    modified = Z * np.exp(-1j * np.angle(Z_c)) if locked.any() or integrator.reference else Z
    zeta = math.sqrt(integrator.N) * (modified - modified.mean())
    drawn = integrator.oscillators
    turned = np.exp(1j * drawn.frame * t)
    source = Source(integrator.model, drawn.frequencies, drawn.sampling, integrator.options.start)
    origin = Origin(source, Z_c * turned, Omega if members.any() else drawn.frame, age)
    rogues = int((~members).sum())
    each = samples[:, 2:] * turned[:, None] if populations else None
    extras: dict[str, Any] = {"speeds": speeds, "populations": each, "__core__": origin}
    return Trace(model, integrator.N, t, Z * turned, np.abs(Z), zeta, phases, rogues, **extras)


def _warn_of_aliasing(speeds: Floats, interval: float) -> None:
    if count := np.count_nonzero(np.abs(speeds) * interval > math.pi):
        warnings.warn(
            f"The samples are {interval:g} apart, and {count:,} of the {speeds.size:,} oscillators make over half a "
            "turn in that time, so their phases cannot be unwrapped. To follow them, give "
            f"every={1 / np.abs(speeds).max():.1g} or less.",
            stacklevel=5,
        )


def _cluster_ahead(scout: Integrator, steps: int) -> tuple[Mask, Mask, float]:
    """Those that make up Z_c, those that count as locked, and Ω, from the later half of the coming steps."""
    scout.skip(steps // 2)
    nodes = scout.node_sums()
    samples = scout.next_samples(min(max(steps // 2 // scout.stride, 2), LONGEST_SURVEY), nodes=nodes)
    if groups := scout.group_sums():
        groups.add(samples)
    Z = samples[:, 0]
    r = np.abs(Z)
    Omega = scout.oscillators.frame + np.angle(Z[1:] * Z[:-1].conj()).mean() / scout.sample_interval
    # A short stretch of chance alignment varies as little as a cluster does, but is smaller.
    if Z.size < 400 and scout.N * r.mean() ** 2 < min(9, scout.N / 2):
        return np.zeros(scout.N, bool), np.zeros(scout.N, bool), Omega
    survey = Survey(r.mean(), r.var(), Omega, scout.oscillators.frame, nodes, groups)
    locked = find_locked(scout.model, scout.oscillators.frequencies, survey)
    if nodes and locked.any() and not scout.model.noise:
        return locked, nodes.keep_pace_with(Omega - scout.oscillators.frame), Omega
    return locked, locked, Omega
