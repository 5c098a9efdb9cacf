"""Answers to the browser's requests. Every reply carries only what has changed since the last.

The browser asks and the server answers, so a hidden, stalled or closed page is sent nothing. Only news of a class
and a run's first rough and good V go out unasked, to pages that have just been asking.
"""

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from kscore.charts.chart import Chart
from kscore.charts.interactive import Look
from kscore.errors import InputError
from kscore.live.aside import Aside, want_only
from kscore.live.capacity import capacity
from kscore.live.fit_queue import HIDDEN_SECONDS
from kscore.live.pool import Work
from kscore.live.visitor import Visitor, hush_measuring, seated

from ..messages import PageState, Request, Update
from ..state import class_actions
from ..state.actions import perform
from ..state.links import parse_link, short_link
from ..state.session import Session
from ..state.tab_tasks import TabTasks
from ..state.work import RunningWork
from ..views.controls import control_states
from ..views.lesson_card import class_line, lesson_card
from ..views.plot_frames import frame_for, plot_data, render_ahead, rendered
from ..views.recording import ResultScreen, description_screen, fit_progress, fit_screen
from ..views.scene import scene_of
from ..views.screen import Screen
from ..views.shared_screens import shared_screen
from ..views.status import busy_note, clocks, method_line, notice
from .clips import next_clip
from .pace import FEW_VISITORS, IDLE_REST, pace_of

Topic = Literal["regions", "controls", "page", "frames", "observed", "fit"]

# Plots refresh three times a second for a few visitors, and less often for a crowd.
REFRESH_SECONDS = 0.3
SECONDS_PER_VISITOR = 0.1
ENOUGH_BUFFERED = 60.0  # seconds. News brings a clip only if the picture starts anew
ABSENT_FIT_SECONDS = 4.0  # for which a fit outlasts its page's connection, which may come back
ANSWERS = 0.048, 0.019  # V's 95% interval: under 5% and 2%, also once it is rounded


@dataclass
class Reply:
    update: Update
    clip: bytes = b""


class Responder:
    """`send_unasked` carries news to the browser. Without it, news waits for the next request."""

    def __init__(self, send_unasked: Callable[[Reply], None] | None = None) -> None:
        self._send_unasked = send_unasked
        self.session: Session | None = None
        self.visitor = Visitor(self._tasks, self._work_left, self._tell_answer)
        self._sent: dict[str, Any] = {}
        self._screen: Screen | None = None
        self._drawn: tuple[object, ...] = ()
        self._drawn_at = 0.0
        self._milestone: tuple[bool, ...] = ()
        self._dark = False
        self._notice = ""
        self._sequence: int | None = None  # of the clips last sent
        self._last_call: int | None = None
        self._last_outcome: Update = {}  # in case its reply is lost

    def answer(self, request: Request) -> Reply:
        reply = Reply({"serial": request.get("serial"), "rest": IDLE_REST})
        if not self._sent:
            reply.update["first"] = True
        if request.get("resync"):
            self._sent.clear()
        if self.visitor.take_seat(self._lectures(request)):
            self._fill(reply, request)
            self._keep_fit(HIDDEN_SECONDS)
            self._tasks()
            self.visitor.keep_working(reply.update["rest"])
        else:
            full = f"Sorry, all {capacity().visitors} places here are taken. The page starts as soon as one is free."
            self._send_changed(reply, "regions", {"notice": notice(full)})
        return reply

    def leave(self) -> None:
        """The browser has gone, unlike one that only hides the page."""
        self.visitor.leave()
        self.visitor.post(lambda: self._keep_fit(ABSENT_FIT_SECONDS))

    def close(self) -> None:
        """Frees the arrays without waiting for the cycle collector. It queues, since an answer may be under way."""
        self.visitor.leave()
        self.visitor.post(self._forget_session)

    def _forget_session(self) -> None:
        if self.session:
            self.session.attendance.leave()
            self.session.cancel_fit()
        self.session = None

    def _keep_fit(self, seconds: float) -> None:
        if self.session and self.session.fit:
            self.session.fit.task.keep_for(seconds)

    def _lectures(self, request: Request) -> bool:
        if self.session:
            return self.session.attendance.lectures
        return class_actions.leads_class(parse_link(request.get("link", ""))[1], request.get("browser"))

    def _fill(self, reply: Reply, request: Request) -> None:
        try:
            session = self.session = self.session or self._begin(request)
            session.attendance.identify(request.get("browser"))
            self._dark = bool(request.get("dark", self._dark))
            news = self._catch_up(session, clears_notice=True)
            if "action" in request:
                self._act(session, request, reply)
                self._catch_up(session)
            if not self.visitor.fault:
                self._report(session, request, reply, news)
        except BaseException as error:
            self.visitor.record_fault(error)
        fault = self.visitor.fault and notice(f"The simulation stopped on a fault ({self.visitor.fault}).", "restart")
        self._send_changed(reply, "regions", {"notice": fault or self._notice})

    def _begin(self, request: Request) -> Session:
        link, in_class = parse_link(request.get("link", ""))
        session = Session(link)
        self._complain(session, "Ignored in the link: ")
        session.attendance.on_news = lambda: self.visitor.post(self._tell_news)
        session.attendance.identify(request.get("browser"))
        try:
            if "join" in in_class:
                class_actions.join(session, in_class["join"], in_class.get("explore") == "1")
        except InputError as error:
            self._notice = notice(class_actions.CLASS_GONE if request.get("led") == in_class["join"] else str(error))
        return session

    def _catch_up(self, session: Session, clears_notice: bool = False) -> bool:
        """A notice belongs to the step and the round in which it came."""
        complaints = session.complaints
        standing = session.attendance.following
        news = class_actions.catch_up(session)
        if session.complaints is not complaints:
            self._complain(session)
        elif news and standing and clears_notice:
            self._notice = ""
        return news

    def _tell_news(self) -> None:
        if self.session and self.visitor.is_watching and self.session.attendance.has_news:
            hush_measuring()
            self._tell()

    def _tell_answer(self) -> None:
        """Among a few visitors, the next request comes soon enough for a rough answer."""
        is_new = self.session and self._milestone != _milestone_of(self.session.work)
        if is_new and self.visitor.is_watching and (seated() > FEW_VISITORS or not any(self._work_left())):
            self._tell()

    def _tell(self) -> None:
        if self._send_unasked:
            reply = Reply({"serial": None, "rest": IDLE_REST})
            self._fill(reply, {"sequence": self._sequence, "buffered": ENOUGH_BUFFERED})
            self._send_unasked(reply)

    def _tasks(self) -> list[Work]:
        """Those for the measuring threads. The others are set going here, so that they do not wait for a turn."""
        session = self.session
        tasks = session.tasks() if session else []
        want_only(id(self), [task for task in tasks if isinstance(task, Aside)])
        return [task for task in tasks if not isinstance(task, Aside)]

    def _work_left(self) -> list[float]:
        session = self.session
        return [session.work.live.work_until(precision) for precision in ANSWERS] if session else []

    def _act(self, session: Session, request: Request, reply: Reply) -> None:
        if "call" in request and request["call"] == self._last_call:
            reply.update |= self._last_outcome
            return
        action = request["action"]
        argument = request.get("argument")
        if action == "restart" and self.visitor.fault:
            session.work.tab_tasks = TabTasks()
            self.visitor.fault = ""
        self._last_outcome = perform(
            session, action, argument, lambda: self._screen or shared_screen(scene_of(session))
        )
        self._last_call = request.get("call")
        reply.update |= self._last_outcome
        self._complain(session)
        # A refused value is still in its box, and has to be put back.
        if action == "set" and isinstance(argument, dict):
            for name in argument:
                self._sent.get("controls", {}).pop(name, None)

    def _complain(self, session: Session, opening: str = "") -> None:
        self._notice = notice(opening + " ".join(session.complaints[:12])) if session.complaints else ""

    def _report(self, session: Session, request: Request, reply: Reply, news: bool) -> None:
        settings = session.settings
        dark = self._dark if settings.theme == "auto" else settings.theme == "dark"
        style = Look(dark, settings.present)
        if session.attendance.group:
            render_ahead(style)
        scene = scene_of(session)
        patience = max(REFRESH_SECONDS, SECONDS_PER_VISITOR * seated())
        urgent = news or "action" in request or request.get("resync") or self._drawn[:1] != (style,)
        # However large the crowd, nobody waits to hear that V is there.
        milestone = _milestone_of(session.work)
        has_passed = milestone != self._milestone
        overdue = time.monotonic() - self._drawn_at > patience or has_passed
        if urgent or (self._drawn != (style, scene.key) and overdue):
            self._milestone = milestone
            self._screen = screen = shared_screen(scene)
            self._drawn = style, scene.key
            self._drawn_at = time.monotonic()
            self._send_plots(reply, screen.charts, style)
            self._send_changed(reply, "regions", screen.regions)
            self._send_changed(reply, "page", screen.page)
        if urgent or has_passed:
            self._send_settings(session, reply)
        if urgent or session.attendance.lectures:
            self._send_changed(reply, "regions", {"class": class_line(session)})
        self._send_changed(reply, "regions", {"clocks": clocks(session), "busy": busy_note(session)})
        self._send_recording(session, reply, style)
        self._sequence = session.work.sequence
        reply.update["sequence"] = session.work.sequence, session.work.continuous
        pace = pace_of(session, seated())
        reply.update["rest"] = pace.rest
        clip = self._screen and next_clip(session, self._screen, request, pace)
        if clip:
            reply.update["clip"], reply.clip = clip

    def _send_settings(self, session: Session, reply: Reply) -> None:
        """Whatever changes only by an action, and the onset mark of a slow theory."""
        settings = session.settings
        step = session.progress.step
        attendance = session.attendance
        guided = bool(step and "N" in step.show)
        start = self._screen.start if self._screen else None
        page: PageState = {
            "link": "&".join(filter(None, [attendance.link, short_link(settings, step, start)])),
            "settings": settings.query(),
            "paused": session.stopped,
            "host": os.environ.get("KSCORE_SHARED_HOST", ""),
            "lecturing": attendance.current().code if attendance.lectures else "",
        }
        controls = control_states(settings, session.work.live.model, session.work.advice.thresholds(), guided)
        self._send_changed(reply, "controls", controls)
        self._send_changed(reply, "regions", {"lesson": lesson_card(session), "method": method_line(session)})
        self._send_changed(reply, "page", page)

    def _send_plots(self, reply: Reply, charts: list[Chart], look: Look) -> None:
        frames = [frame_for(chart, look) for chart in charts]
        self._send_changed(reply, "frames", {frame.key: rendered(frame) for frame in frames})
        reply.update["plots"] = list(map(plot_data, charts, frames))

    def _send_recording(self, session: Session, reply: Reply, look: Look) -> None:
        self._send_result(reply, "observed", description_screen(session.description, look))
        if fit := session.fit:
            # First, so that a fit which counts as done comes with its result.
            self._send_changed(reply, "fit", {"progress": fit_progress(fit, session.previewed_recording)})
            self._send_result(reply, "fit", fit_screen(fit, look))

    def _send_result(self, reply: Reply, topic: Topic, screen: ResultScreen) -> None:
        self._send_changed(reply, "regions", screen.regions)
        self._send_changed(reply, "frames", screen.frames)
        self._send_changed(reply, topic, screen.state)

    def _send_changed(self, reply: Reply, topic: Topic, values: Mapping[str, object]) -> None:
        known = self._sent.setdefault(topic, {})
        fresh = {key: value for key, value in values.items() if key not in known or known[key] != value}
        if fresh:
            known.update(fresh)
            reply.update[topic] = {**reply.update.get(topic, {}), **fresh}  # type: ignore[typeddict-item]


def _milestone_of(work: RunningWork) -> tuple[bool, ...]:
    drawing = bool(work.drawing and work.drawing.running)
    return *(work.live.precision < precision for precision in ANSWERS), work.live.finished, *work.advice.known, drawing
