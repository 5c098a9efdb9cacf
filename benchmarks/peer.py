"""Adler's step beside our fast RK4 and RK4 in plain C, at N = 1000 on one core. Without a compiler, C is left out."""

import ctypes
import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import kscore as ks
from benchmarks.timing import medians, use_one_core
from kscore.estimators.estimate import ERRORS_IN_95
from tests.reference import rows

FLAGS = ["-O3", "-ffast-math", "-march=native", "-shared", "-fPIC"]
TYPES = {"single": ("float", np.float32), "double": ("double", np.float64)}
N, STEPS, DURATION, PILOT, SHARE = 1000, 40_000, 10_000, 400_000, 0.01
METHODS = {"Adler": {"method": "adler"}, "RK4": {"dt": "fast"}}


class PlainC:
    def __init__(self, compiler, precision):
        name, self.dtype = TYPES[precision]
        with tempfile.TemporaryDirectory() as folder:
            library, source = Path(folder, f"{name}.so"), Path(__file__).with_suffix(".c")
            subprocess.run([compiler, *FLAGS, f"-DREAL={name}", source, "-o", library, "-lm"], check=True)
            self._advance = ctypes.CDLL(str(library)).advance
        array, real = np.ctypeslib.ndpointer(self.dtype), ctypes.c_double
        self._advance.argtypes = [ctypes.c_int, array, array, real, real, real, ctypes.c_long]
        self._advance.restype = real

    def run(self, model, *durations):
        """From our own start and at our fast step. Returns the phases, and V over the last of the durations."""
        start = ks.Simulation(model, N, dt="fast")
        omega, psi = start.frequencies.astype(self.dtype), start.phases.astype(self.dtype)
        for duration in durations:
            V = self._advance(N, omega, psi, model.K, model.lam, start.dt, round(duration / start.dt))
        return psi, V


def print_table(heads, lines):
    print("\n|", " | ".join(heads), "|\n" + "|---" * len(heads) + "|")
    for line in lines:
        print("|", " | ".join(x if isinstance(x, str) else f"{x:.3g}" for x in line), "|", flush=True)


def per_step(precision, peer):
    model = ks.Model(4, np.pi / 4)
    ours = [ks.Simulation(model, N, precision=precision, **options) for options in METHODS.values()]
    actions = [partial(simulation.advance, STEPS * simulation.dt) for simulation in ours]
    if peer:
        ours[1].advance(2)
        assert np.abs(np.exp(1j * peer.run(model, 2)[0]) - np.exp(1j * ours[1].phases)).max() < 1e-4
        actions.append(partial(peer.run, model, STEPS * ours[1].dt))
    return precision, *(1e9 * medians(actions) / (N * STEPS))


def contenders(model, transient, duration, peer):
    """Each returns V."""

    def ours(**options):
        return ks.measure(model, N, transient, duration, precision="single", **options).V

    theirs = [lambda: peer.run(model, *filter(None, [transient, duration]))[1]] if peer else []
    return [partial(ours, **options) for options in METHODS.values()] + theirs


def given_duration(peer):
    models = [row.model for row in rows("simulated") if row["distribution"] != "lorentzian"]
    times = np.array([medians(contenders(model, 100, DURATION, peer), 3) for model in models])
    ratios = times[:, 1:] / times[:, :1]
    return [(name, *statistic(ratios, axis=0)) for name, statistic in (("median", np.median), ("least", np.min))]


def to_one_percent(K, peer):
    """A long run tells the duration that gives a 95% interval of ±1%. Each contender then runs for that long."""
    model = ks.Model(K, np.pi / 4)
    pilot = ks.measure(model, N, duration=PILOT, seed=1, precision="single", dt="fast")
    duration = PILOT * (ERRORS_IN_95 * pilot.V_error / (SHARE * pilot.V)) ** 2
    actions = contenders(model, pilot.transient, duration, peer)
    assert all(abs(action() / pilot.V - 1) < 2 * SHARE for action in actions)  # four standard errors
    times = medians(actions, 3)
    return K, f"{pilot.transient + duration:,.0f}", *times, *(times[1:] / times[0])


def main():
    use_one_core()
    compiler = shutil.which("cc")
    peers = {precision: compiler and PlainC(compiler, precision) for precision in TYPES}
    names = [*METHODS, "C"] if compiler else list(METHODS)
    ratios = [f"{name} ÷ Adler" for name in names[1:]]
    print_table(["ns per oscillator and step", *names], (per_step(*pair) for pair in peers.items()))
    print_table([f"{DURATION:,} time units, over the reference cases", *ratios], given_duration(peers["single"]))
    heads = ["K", "time units to V within 1%", *(f"{name}, s" for name in names), *ratios]
    print_table(heads, (to_one_percent(K, peers["single"]) for K in (2.5, 3, 5)))


if __name__ == "__main__":
    main()
