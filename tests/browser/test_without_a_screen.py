"""The page by keyboard, read through Chromium's accessibility tree alone."""

import re

import pytest

from tests.server import wait_for

pytestmark = pytest.mark.slow


class Listener:
    """Knows what a screen reader would, and can press keys."""

    def __init__(self, tab):
        self.press, self._debugger = tab.page.keyboard.press, tab.context.new_cdp_session(tab.page)

    def nodes(self):
        nodes = self._debugger.send("Accessibility.getFullAXTree")["nodes"]
        by_id, order = {node["nodeId"]: node for node in nodes}, []
        waiting = [nodes[0]]
        while waiting:
            order.append(waiting.pop())
            waiting += [by_id[child] for child in reversed(order[-1].get("childIds", [])) if child in by_id]
        return [
            self._spoken(node) for node in order if not node["ignored"] and node["role"]["value"] != "InlineTextBox"
        ]

    @staticmethod
    def _spoken(node):
        states = {state["name"]: state["value"].get("value") for state in node.get("properties", [])}
        return states | {part: node.get(part, {}).get("value", "") for part in ("role", "name", "value")}

    def focus(self):
        return [node for node in self.nodes() if node.get("focused")][-1]

    def hear(self, pattern):
        return wait_for(lambda: re.search(pattern, "".join(node["name"] for node in self.nodes())), pattern)

    def number(self, pattern):
        return float(self.hear(pattern.replace("#", r"(−?\d+(?:\.\d+)?)"))[1].replace("−", "-"))

    def go_to(self, role, name):
        """Every stop on the way has to have a name."""
        for _ in range(80):
            nodes = self.nodes()
            here = max(i for i, node in enumerate(nodes) if node.get("focused"))
            there = next(i for i, node in enumerate(nodes) if node["role"] == role and re.match(name, node["name"]))
            if here == there:
                return
            self.press("Tab" if here < there else "Shift+Tab")
            assert self.focus()["name"], self.focus()
        raise AssertionError(f"Tab does not reach {name}")

    def next_step(self, title):
        self.go_to("button", "Next$")
        self.press("Enter")
        self.hear(title)


def test_the_tour_can_be_finished(visit):
    student = Listener(visit())
    student.go_to("button", "New here")
    student.press("Enter")
    student.hear("Incoherent")
    wait_for(lambda: student.number("At K = 0.5, r is now #") < 0.15)
    student.go_to("slider", "Coupling K")
    for _ in range(25):
        student.press("ArrowRight")
    wait_for(lambda: student.number("At K = 3, r is now #") > 0.7)
    student.hear("Partly synchronized")

    student.next_step("2/7")
    wait_for(lambda: student.number("stayed between #") == pytest.approx(0.77, abs=0.04))
    student.go_to("slider", "Follow an oscillator")
    student.press("End")
    student.hear(r"has ω = 3\.\d+, and is a rogue")
    for _ in range(28):
        student.press("ArrowLeft")
    student.hear("has ω = −0.52, and is locked")  # the Gaussian's 30% quantile

    student.next_step("3/7")
    student.hear("With N = 1000, the tip of Z")
    student.go_to("slider", "Oscillators N")
    for _ in range(20):
        student.press("ArrowLeft")
    student.hear("With N = 100, the tip of Z")

    student.next_step("4/7")
    start, lowest = student.number("Re R starts at #"), student.number("Its lowest value is #")
    assert start > 0 > lowest
    student.go_to("slider", "Lag τ")
    for _ in range(17):
        student.press("ArrowRight")
    assert student.focus()["value"] == pytest.approx(1.7)
    student.hear(r"Re R\(τ = 1\.7\) = −0\.\d+: more often opposed")

    student.next_step("5/7")
    wait_for(lambda: student.number(r"had V\s*#") == pytest.approx(student.number(r"V = Nσ²\s*#"), rel=0.2))
    student.next_step("6/7")
    wait_for(lambda: 1.2 < student.number("paper starts with #") / student.number("measured starts with #") < 2)

    student.next_step("7/7")
    student.hear("Measure more")
    student.go_to("button", "Measure more")
    student.press("Enter")
    wait_for(lambda: student.focus()["name"] != "Measure more")
    assert student.focus()["role"] != "RootWebArea"
    student.go_to("button", "Finish")  # back past the plots
    student.press("Enter")
    student.hear("New here")
    student.press("Tab")
    assert student.focus()["name"].startswith("New here")
