"""What the server does before its first visit, and with each request for the page."""

import gc
import sys
import time
from typing import Any

from threadpoolctl import threadpool_limits

from kscore.charts.chart import Chart
from kscore.charts.interactive import Look
from kscore.live.capacity import capacity
from kscore.live.warming import warm_up

from . import page  # noqa: F401  (loading it is the point)
from .bokeh_hooks.origin_check import install_origin_check
from .panel_hooks.root_redirect import install_root_redirect
from .views.plot_frames import frame_for, rendered

TOKEN_SECONDS = 24 * 3600
LOGIN_COOKIES = ("user", "is_guest")  # Panel's own


def on_server_loaded(server_context: object) -> None:
    """Whatever would otherwise make the first visitor wait, or every visitor stutter."""
    capacity()  # a bad value in the environment stops the start
    install_root_redirect()
    install_origin_check()
    # The matrices are small, and idle BLAS threads spin on cores that the measurements need.
    threadpool_limits(1)
    # A kernel that ends has to wait this long for the GIL, and the default of 5 ms would leave the cores idle.
    sys.setswitchinterval(0.001)
    warm_up()
    for dark in False, True:
        rendered(frame_for(Chart("", "", "", []), Look(dark)))
    # Panel collects garbage after each visit; without this it would walk every loaded module each time.
    gc.freeze()


def process_request(request: Any) -> dict[str, Any]:
    """Overrides what goes into the token, with which the browser connects and reconnects.

    By default it expires in five minutes, and holds every header and cookie, which can be too long for a proxy.
    """
    cookies = {name: request.cookies[name].value for name in LOGIN_COOKIES if name in request.cookies}
    return {"session_expiry": int(time.time()) + TOKEN_SECONDS, "headers": {}, "cookies": cookies}
