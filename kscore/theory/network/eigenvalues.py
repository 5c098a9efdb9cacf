"""The rightmost eigenvalue of a large matrix, at a fixed cost.

A restarted solver such as ARPACK can take minutes on a ring, whose eigenvalues crowd, and refuses tiny matrices.
"""

from collections.abc import Callable

import numpy as np

from kscore.support import Floats

MOST_STEPS, MOST_STORED = 100, 20_000_000  # vectors, and the numbers in them


def rightmost(apply: Callable[[Floats], Floats], start: Floats) -> tuple[float, float]:
    """Its real part and its residual, by Arnoldi's method. The matrix should have a norm of about 1 or more."""
    steps = min(MOST_STEPS, start.size, MOST_STORED // start.size)
    basis, projected = np.zeros((steps + 1, start.size)), np.zeros((steps + 1, steps))
    basis[0] = start / np.linalg.norm(start)
    for size in range(1, steps + 1):
        vector = apply(basis[size - 1])
        for _ in range(2):  # the second pass removes what rounding has left
            overlaps = basis[:size] @ vector
            vector = vector - overlaps @ basis[:size]
            projected[:size, size - 1] += overlaps
        projected[size, size - 1] = length = np.linalg.norm(vector)
        if length < 1e-10:
            break
        basis[size] = vector / length
    values, vectors = np.linalg.eig(projected[:size, :size])
    best = np.argmax(values.real)
    return float(values[best].real), float(length * abs(vectors[-1, best]))
