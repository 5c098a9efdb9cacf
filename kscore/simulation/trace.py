"""A stretch of a simulation as time series."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.errors import InputError, positive
from kscore.estimators.cluster import find_locked
from kscore.model import Model
from kscore.simulation.integrator import Integrator
from kscore.support import Complexes, Floats, Mask, html_table

MOST_VALUES = 200_000_000
LONGEST_SURVEY = 20_000  # samples


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """Arrays over the times `t`, from `Simulation.record`.

    Z       the order parameter, in the laboratory frame; `r` is its length.
    zeta    √N (Z_mod − its mean over this trace), as a measurement defines it.
    phases  radians, of shape (time, N), in the order of the frequencies; None unless asked for.
    rogues  how many oscillators the later half of the trace shows to be drifting.
    """

    model: Model
    N: int
    t: Floats
    Z: Complexes
    r: Floats
    zeta: Complexes
    phases: Floats | None
    rogues: int

    def __repr__(self) -> str:
        return f"Trace({self.t.size} samples from t = {self.t[0]:g} to {self.t[-1]:g}, N={self.N})"

    def _repr_html_(self) -> str:
        times = f"{self.t.size:,}, from t = {self.t[0]:g} to {self.t[-1]:g}"
        return html_table("Trace", {"samples": times, "mean r": self.r.mean(), "rogues": f"{self.rogues} of {self.N}"})


def record(integrator: Integrator, duration: float, every: float | None, with_phases: bool) -> Trace:
    stride = integrator.stride if every is None else max(round(positive("every", every) / integrator.dt), 1)
    expected = positive("duration", duration) / (stride * integrator.dt)
    if expected < 1 - 1e-9:
        raise InputError(
            f"duration = {duration:g} is shorter than one sample, {stride * integrator.dt:g}: lengthen it."
        )
    kept = " of every phase" if with_phases else ""
    if expected * (8 + integrator.N * with_phases) > MOST_VALUES:
        raise InputError(
            f"{expected:,.0f} samples{kept} are past the limit of {MOST_VALUES:,} numbers: "
            "raise `every`, or record in pieces."
        )
    steps = max(integrator.claim_steps(duration), stride)
    integrator.forgetting = None
    count, locked = steps // stride, _locked_ahead(integrator.copy(), steps)
    t = integrator.clock + stride * integrator.dt * np.arange(1, count + 1)
    samples, phases = np.empty((count, 2), complex), np.empty((count, integrator.N)) if with_phases else None
    batch = 1 if with_phases else max(integrator.steps_per_call // stride, 1)
    for done in range(0, count, batch):
        samples[done : done + batch] = integrator.take_steps(stride * min(batch, count - done), locked, stride=stride)
        if phases is not None:
            phases[done] = integrator.phases()
    integrator.skip(steps - count * stride)
    Z, Z_c = samples.T
    modified = Z * np.exp(-1j * np.angle(Z_c)) if locked.any() else Z
    zeta = math.sqrt(integrator.N) * (modified - modified.mean())
    in_laboratory = Z * np.exp(1j * integrator.oscillators.frame * t)
    return Trace(integrator.model, integrator.N, t, in_laboratory, np.abs(Z), zeta, phases, int((~locked).sum()))


def _locked_ahead(scout: Integrator, steps: int) -> Mask:
    """From the later half of the coming steps, sampled finely enough to follow the cluster's turning."""
    scout.skip(steps // 2)
    Z = scout.next_samples(min(max(steps // 2 // scout.stride, 2), LONGEST_SURVEY))[:, 0]
    r, Omega = np.abs(Z), scout.oscillators.frame + np.angle(Z[1:] * Z[:-1].conj()).mean() / scout.sample_interval
    # A short stretch of chance alignment varies as little as a cluster does, but is smaller.
    if Z.size < 400 and scout.N * r.mean() ** 2 < min(9, scout.N / 2):
        return np.zeros(scout.N, bool)
    return find_locked(scout.oscillators.frequencies, scout.model.K, r.mean(), r.var(), Omega)
