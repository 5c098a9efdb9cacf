"""A page without a browser, which speaks to the Responder."""

import re
from weakref import WeakValueDictionary

import pytest

import kscore as ks
from app.transport.responder import Responder
from kscore.live import shared_runs
from kscore.live.visitor import Visitor


class Page:
    """Holds what a page would. The test gives the background work its turns."""

    def __init__(self, link):
        self.responder, self.held = Responder(), {"regions": {}, "controls": {}, "page": {}}
        self.ask(link=link)
        self.session = self.responder.session

    def ask(self, **request):
        update = self.responder.answer(request).update
        assert not self.responder.visitor.fault
        for topic, held in self.held.items():
            held.update(update.get(topic, {}))
        return update

    def set(self, **changes):
        return self.ask(action="set", argument=changes)

    def text(self, region):
        return " ".join(re.sub("<[^>]*>", " ", self.held["regions"][region]).split())

    def number(self, name):
        return float(re.search(f'data-testid="{name}">([^<]*)', self.held["regions"]["verdict"])[1])

    def consult(self):
        while self.session.work.advice.work():
            pass
        return self.ask()

    def finish_aids(self):
        while aids := self.session.work.aids:
            for aid in aids:
                aid.work()
            self.ask()
        return self.set()

    def measure(self):
        while not self.session.work.live.estimate:
            self.session.work.live.work()
        self.set()

    def bring(self, graph):
        self.session.settings.own_network = ks.Network(graph)
        return self.set(network="own")


@pytest.fixture
def open_page(monkeypatch):
    monkeypatch.setattr(Visitor, "keep_working", lambda self, rest: None)
    monkeypatch.setattr(shared_runs, "_in_use", WeakValueDictionary())
    opened = []
    yield lambda link="": opened.append(Page(link)) or opened[-1]
    for one in opened:
        one.responder.visitor.leave()
