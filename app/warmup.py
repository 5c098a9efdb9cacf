"""Whatever would otherwise make the first visitor wait, or every visitor stutter."""

import gc

from threadpoolctl import threadpool_limits

import kscore as ks
from kscore.live.limits import limits

from . import page  # noqa: F401  (loading it is the point)


def warm_up() -> None:
    limits()  # a bad value in the environment stops the start
    # The matrices are small, and idle BLAS threads spin on cores that the measurements need.
    threadpool_limits(1)
    model = ks.Model(K=4, lam=0.785)
    for precision in "single", "double":
        ks.measure(model, N=64, transient=0, duration=1, precision=precision)
    ks.predict(model, "settled").covariance(0)
    # Panel collects garbage after each visit; without this it would walk every loaded module each time.
    gc.freeze()
