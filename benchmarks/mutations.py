"""Plants random errors in the estimators, steppers and theory, one at a time, and counts those that the tests catch.

The arguments are a seed and the number of errors. One that survives counts as missed only if it changes a result of
`probe` by over a thousandth. Each is listed, since the probe can overlook one too.
"""

import ast
import os
import pickle
import random
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from tests.server import ROOT

# The source, and the folders of tests in the order in which they are likeliest to fail.
AREAS = {
    "estimators/*.py measurement/estimate.py measurement/accumulator.py": "estimators measurement simulation charts",
    "simulation/steppers/*.py": "simulation measurement",
    "theory/**/*.py": "theory distributions cli/test_commands.py",
}
SWAPS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.And: ast.Or, ast.Or: ast.And}
SWAPS |= {ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.GtE, ast.GtE: ast.LtE, ast.Eq: ast.NotEq, ast.NotEq: ast.Eq}
HANG_SECONDS = 300


def mutated(node):
    """The node with one error, or None."""
    match node:
        case ast.BinOp(left, op, right) if type(op) in SWAPS:
            return ast.BinOp(left, SWAPS[type(op)](), right)
        case ast.BoolOp(op, values):
            return ast.BoolOp(SWAPS[type(op)](), values)
        case ast.Compare(left, [op, *more], others) if type(op) in SWAPS:
            return ast.Compare(left, [SWAPS[type(op)](), *more], others)
        case ast.UnaryOp(ast.USub() | ast.Not(), operand):
            return operand
        case ast.Call(ast.Name("abs") | ast.Attribute(_, "abs"), [inner]):
            return inner
        case ast.Call(ast.Attribute(inner, "conj" | "conjugate"), []):
            return inner
        case ast.Constant(value) if type(value) in (int, float):
            return ast.Constant(2 * value or 1)
    return None


def candidates(patterns):
    for path in sorted(path for pattern in patterns.split() for path in (ROOT / "kscore").glob(pattern)):
        lines = path.read_bytes().splitlines(keepends=True)
        for node in ast.walk(ast.parse(path.read_text())):
            if (changed := mutated(node)) and node.lineno == node.end_lineno:
                line = lines[node.lineno - 1]
                line = line[: node.col_offset] + f"({ast.unparse(changed)})".encode() + line[node.end_col_offset :]
                content = b"".join([*lines[: node.lineno - 1], line, *lines[node.lineno :]])
                yield path.relative_to(ROOT), node.lineno, f"{ast.unparse(node)} → {ast.unparse(changed)}", content


def probe():
    """Seeded results of every kind, as a flat list."""
    import kscore as ks
    from kscore.support import core_of
    from tests.cases import LAG, MEASURED, NARROW_WIDE

    tau, found = np.array([-1, 0, 0.5, 3]), []
    cases = [(4, LAG, ks.Gaussian()), (1.5, LAG, ks.Gaussian()), (2.2, 0, ks.Gaussian()), (6, 0.3, ks.Lorentzian(3))]
    for K, lam, g in [*cases, (1.75, 0.8, NARROW_WIDE), (1.5, 1, ks.Uniform()), (3, 0.2, MEASURED)]:
        for model in (ks.Model(K, lam, g, noise) for noise in (0, 0.2)):
            found += [[state.r for state in ks.stationary_states(model)], ks.critical_couplings(g, lam, model.noise)]
            for verdict in ks.assess(model, 60), ks.assess(model, 1000, ages=(100, 2000)):
                found.append(f"{verdict.theory} {verdict.limits} {verdict.reason}")
                for p in filter(None, [verdict.prediction, verdict.state and ks.predict(model)]):
                    found += [p.V, p.covariance(tau), p.pseudo_covariance(tau), p.spectrum(tau), p.sample(1)]
            e = ks.measure(model, None if g is MEASURED else 100, 50, 600, dt="fast", precision="single")
            found += [e.V, e.V_error, e.mean_r, e.mean_r_error, e.Omega or 0, e.phase_diffusion or 0, e.rogues]
            found += [*core_of(e).phase_paths, ks.Simulation(model, dt="fast").dt]
            found += [e.covariance(tau), e.covariance_error(tau), e.pseudo_covariance(tau), e.spectrum(tau)]
    sys.stdout.buffer.write(pickle.dumps(found))


def run(folder, *arguments):
    """The output, or None after a failure."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(folder)}
    try:
        command = [sys.executable, *arguments]
        return subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, check=True, timeout=HANG_SECONDS
        ).stdout
    except subprocess.SubprocessError:
        return None


def probed(folder):
    output = run(folder, "-c", "from benchmarks.mutations import probe; probe()")
    return output and pickle.loads(output)


def agree(one, other):
    if isinstance(one, str) or np.shape(one) != np.shape(other):
        return np.array_equal(one, other)
    return np.allclose(one, other, rtol=0, atol=1e-3 * np.abs(other).max(initial=1e-9))


def outcome(mutation, tests, expected):
    path, line, change, content = mutation
    with tempfile.TemporaryDirectory() as folder:
        for part in "kscore", "app", "tests", "benchmarks", "assets":
            shutil.copytree(ROOT / part, Path(folder, part))  # with the compiled kernels
        shutil.copy(ROOT / "pyproject.toml", folder)
        Path(folder, path).write_bytes(content)
        verdict, folders = "caught", (f"tests/{name}" for name in tests.split())
        if run(folder, "-m", "pytest", "-xq", "-p", "no:xdist", "-m", "not slow", *folders) is not None:
            found = probed(folder)
            verdict = (
                "harmless" if found and len(found) == len(expected) and all(map(agree, found, expected)) else "missed"
            )
    print(f"{verdict:9}{path}:{line}  {change[:150]}", flush=True)
    return verdict


def main(seed=0, count=66):
    expected, pick = probed(ROOT), random.Random(seed)
    sample = [
        (mutation, tests, expected)
        for patterns, tests in AREAS.items()
        for mutation in pick.sample(list(candidates(patterns)), count // len(AREAS))
    ]
    untouched = Path("kscore/errors.py"), 0, "nothing", (ROOT / "kscore/errors.py").read_bytes()
    every_folder = " ".join(dict.fromkeys(" ".join(AREAS.values()).split()))
    with ThreadPoolExecutor(2) as threads:
        control = threads.submit(outcome, untouched, every_folder, expected)
        verdicts = list(threads.map(lambda case: outcome(*case), sample))
    assert control.result() == "harmless", "the tests fail without any error"
    caught, missed = verdicts.count("caught"), verdicts.count("missed")
    print(f"Caught {caught} of the {caught + missed} that change a result, among {len(verdicts)}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
