"""Answers to the browser's messages. Every reply carries only what has changed since the last.

The browser asks and the server answers, so a hidden, stalled or closed page is sent nothing.
"""

import time
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl

from kscore.charts.chart import Chart
from kscore.live.limits import limits
from kscore.live.visitor import Visitor, seated

from .clips import next_clip
from .controls import control_states
from .orders import carry_out
from .plot import Look
from .studies import Studies
from .views.render import Screen, render_screen
from .views.status import clocks, notice
from .workbench import Workbench

# Plots refresh three times a second for a few visitors, and less often for a crowd.
REFRESH_SECONDS, SECONDS_PER_VISITOR = 0.3, 0.06


@dataclass
class Reply:
    """`charts` is None where the plots stay as they are."""

    news: dict[str, Any] = field(default_factory=dict)
    clip: bytes = b""
    charts: list[Chart] | None = None
    look: Look | None = None
    rebuild: bool = False


class Conversation:
    def __init__(self) -> None:
        self.bench: Workbench | None = None
        self.visitor = Visitor(lambda: self.bench.tasks() if self.bench else [])
        self._sent: dict[str, Any] = {}
        self._screen: Screen | None = None
        self._drawn: tuple[object, ...] = ()
        self._drawn_at = 0.0
        self._dark = False
        self._notice = ""

    def answer(self, message: dict[str, Any]) -> Reply:
        reply = Reply({"serial": message.get("serial")}, rebuild=bool(message.get("resync")))
        if reply.rebuild:
            self._sent.clear()
        if not self.visitor.take_seat():
            full = f"Sorry, all {limits().visitors} places here are taken. The page starts as soon as one is free."
            self._tell(reply, "regions", {"notice": notice(full)})
            reply.news["waiting"] = True
            return reply
        try:
            if self.bench is None:
                self.bench = Workbench(dict(parse_qsl(str(message.get("link", ""))[:4000].lstrip("?"), True)))
                self._complain(self.bench, "Ignored in the link: ")
            self._dark = bool(message.get("dark", self._dark))
            if "do" in message:
                self._act(self.bench, message, reply)
            if not self.visitor.fault:
                self._report(self.bench, message, reply)
        except Exception as error:
            self.visitor.record_fault(error)
        fault = self.visitor.fault and notice(f"The simulation stopped on a fault ({self.visitor.fault}).", "restart")
        self._tell(reply, "regions", {"notice": fault or self._notice})
        self.visitor.keep_working()
        return reply

    def _act(self, bench: Workbench, message: dict[str, Any], reply: Reply) -> None:
        order, what = message["do"], message.get("what")
        if order == "restart" and self.visitor.fault:
            bench.studies, self.visitor.fault = Studies(), ""
        reply.news |= carry_out(bench, order, what, self._screen)
        self._complain(bench)
        if order == "set":  # a refused value is still in its box, and has to be put back
            for name in message["what"]:
                self._sent.get("controls", {}).pop(name, None)

    def _complain(self, bench: Workbench, opening: str = "") -> None:
        self._notice = notice(opening + " ".join(bench.complaints[:12])) if bench.complaints else ""

    def _report(self, bench: Workbench, message: dict[str, Any], reply: Reply) -> None:
        experiment, settings, studies = bench.experiment, bench.settings, bench.studies
        dark = self._dark if settings.theme == "auto" else settings.theme == "dark"
        look = Look(settings.tab, dark, settings.present)
        progress = (
            experiment.estimate,
            experiment.finished,
            [study and study.progress for study in studies.all],
        )
        patience = max(REFRESH_SECONDS, SECONDS_PER_VISITOR * seated())
        urgent = "do" in message or reply.rebuild or self._drawn[:1] != (look,)
        if urgent or (self._drawn != (look, progress) and time.monotonic() - self._drawn_at > patience):
            self._screen = screen = render_screen(bench)
            self._drawn, self._drawn_at = (look, progress), time.monotonic()
            reply.charts, reply.look = screen.charts, look
            self._tell(reply, "regions", screen.regions)
            self._tell(reply, "page", {"guide": screen.guide, "plots": len(screen.charts)})
        if urgent:
            self._tell(reply, "controls", control_states(settings, experiment.model))
            self._tell(reply, "page", {"link": settings.query(), "paused": bench.paused})
        self._tell(reply, "regions", {"clocks": clocks(bench)})
        reply.news["take"] = [bench.take, bench.continuous]
        clip = next_clip(bench, message)
        if clip:
            reply.news["clip"], reply.clip = clip

    def _tell(self, reply: Reply, topic: str, values: dict[str, Any]) -> None:
        known = self._sent.setdefault(topic, {})
        fresh = {key: value for key, value in values.items() if key not in known or known[key] != value}
        if fresh:
            known.update(fresh)
            reply.news.setdefault(topic, {}).update(fresh)
