"""What each of the visitor's actions does."""

from collections.abc import Callable
from typing import Any, Protocol

from kscore.charts.chart import Chart
from kscore.errors import InputError, finite, one_of

from ..messages import Action, Update
from . import class_actions
from .downloads import as_download, download, qr_code
from .extras import jumped
from .fitted_model import use_fitted_model, use_observed_frequencies
from .pins import pin_present
from .presets import PRESETS
from .session import Session
from .uploads import receive_upload, spread_ties


class InView(Protocol):
    """What an action may need of the screen."""

    @property
    def start(self) -> str: ...

    def charts_named(self, plot: str) -> list[Chart]: ...


def perform(session: Session, action: Action, argument: Any, screen: Callable[[], InView]) -> Update:
    """Returns any update of its own. Bad input ends up in the session's complaints."""
    actions: dict[Action, Callable[[], Update | None]] = {
        "set": lambda: session.change(argument),
        "preset": lambda: session.load_preset(PRESETS[one_of("preset", argument, PRESETS)]),
        "restart": session.restart,
        "clear": session.work.clear_statistics,
        "jump": session.work.jump_to_front,
        "shift": lambda: session.change({"forcing_phase": jumped(session.settings.forcing_phase)}),
        "refine": session.work.refine,
        "pause": session.toggle_pause,
        "sweep": lambda: session.work.tab_tasks.start_sweep(session.settings, session.work.live),
        "cancel": lambda: sweep.cancel() if (sweep := session.work.tab_tasks.sweep) else None,
        "pick": lambda: _pick(session, finite("x", argument)),
        "upload": lambda: {"upload": receive_upload(session, argument)},
        "cancel-fit": session.cancel_fit,
        "use-fit": lambda: use_fitted_model(session),
        "use-observed": lambda: use_observed_frequencies(session),
        "spread": lambda: spread_ties(session),
        "download": lambda: _download(session, argument, screen()),
        "pin": lambda: _toggle_pin(session, screen()),
        "next": lambda: class_actions.turn(session, reveal_first=argument == "reveal"),
        "back": lambda: session.change(session.progress.turn(False, reveal_first=False)),
        "open": lambda: class_actions.open_link(session, argument),
        "qr": lambda: {"qr": (str(argument), qr_code(str(argument)))},
        "join": lambda: class_actions.join(session, argument),
        "vote": lambda: class_actions.vote(session, argument),
        "class": lambda: class_actions.command(session, argument),
        "dismiss": lambda: None,
    }
    session.complaints = []
    if action in ("sweep", "refine"):
        session.work.paused = False
    try:
        one_of("action", action, actions)
        return actions[action]() or {}
    except InputError as error:
        session.complaints = [str(error)]
        return {}
    finally:
        class_actions.reconcile(session)


def _toggle_pin(session: Session, screen: InView) -> None:
    session.pin = None if session.pin else pin_present(session.settings, session.work.live, screen.charts_named(""))


def _pick(session: Session, x: float) -> None:
    axis = session.settings.sweep
    if session.settings.tab == "sweeps" and (value := session.work.tab_tasks.nearest_point(axis, x)) is not None:
        session.change({axis: value})


def _download(session: Session, wanted: str, screen: InView) -> Update:
    """`wanted` is a kind of file, and then perhaps the one plot that it is wanted for."""
    kind, _, plot = wanted.partition(" ")
    topic = "density" if plot == "density" else session.settings.tab
    return {"file": as_download(*download(session, kind, screen.charts_named(plot), topic, screen.start))}
