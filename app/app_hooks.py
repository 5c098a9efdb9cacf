"""What the server does before its first visit, and with each request for the page."""

import gc
import sys
import threading
import time
from dataclasses import replace
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import kscore as ks
from kscore.charts.chart import Chart
from kscore.charts.interactive import Look
from kscore.inference import warm_up
from kscore.live.capacity import capacity
from kscore.networks.families import named_network
from kscore.theory import theory_of

from . import page  # noqa: F401  (loading it is the point)
from .bokeh_hooks.origin_check import install_origin_check
from .panel_hooks.root_redirect import install_root_redirect
from .views.plot_frames import frame_for, rendered

TOKEN_SECONDS = 24 * 3600
KERNELS = [(method, precision) for precision in ("single", "double") for method in ("adler", "rk4")]
LOGIN_COOKIES = ("user", "is_guest")  # Panel's own


def compile_kernels(noise: float, kernels: list[tuple[str, str]]) -> None:
    model = ks.Model(K=4, lam=0.785, noise=noise)
    for method, precision in kernels:
        ks.measure(model, N=64, transient=0, duration=1, precision=precision, method=method).covariance(0)
    ks.predict(model, theory_of(model).long_run("equiprobable")).covariance(0)


def compile_other_kernels() -> None:
    for noise in 0, 0.2:
        compile_kernels(noise, KERNELS)
    model = ks.Model(K=4, noise=0.2, network=named_network("random", 64, 20, 0))
    for precision in "single", "double":
        ks.measure(model, transient=0, duration=1, precision=precision)
    for K in 1, 4:  # on each side of the onset
        ks.assess(replace(model, K=K))
    for noise in 0, 0.2:
        ks.predict(ks.Model(K=3, noise=noise), "draw", N=64).spectrum(0)
    warm_up()
    t = np.arange(400.0)
    ks.observe(np.cos(np.outer(t, [0.3, 0.31])), t)


def on_server_loaded(server_context: object) -> None:
    """Whatever would otherwise make the first visitor wait, or every visitor stutter."""
    capacity()  # a bad value in the environment stops the start
    install_root_redirect()
    install_origin_check()
    # The matrices are small, and idle BLAS threads spin on cores that the measurements need.
    threadpool_limits(1)
    # A kernel that ends has to wait this long for the GIL, and the default of 5 ms would leave the cores idle.
    sys.setswitchinterval(0.001)
    compile_kernels(0, KERNELS[:1])
    for dark in False, True:
        rendered(frame_for(Chart("", "", "", []), Look(dark)))
    # Panel collects garbage after each visit; without this it would walk every loaded module each time.
    gc.freeze()
    # Few visits start with any of the others, so only those wait for them.
    threading.Thread(target=compile_other_kernels, name="kscore-compile", daemon=True).start()


def process_request(request: Any) -> dict[str, Any]:
    """Overrides what goes into the token, with which the browser connects and reconnects.

    By default it expires in five minutes, and holds every header and cookie, which can be too long for a proxy.
    """
    cookies = {name: request.cookies[name].value for name in LOGIN_COOKIES if name in request.cookies}
    return {"session_expiry": int(time.time()) + TOKEN_SECONDS, "headers": {}, "cookies": cookies}
