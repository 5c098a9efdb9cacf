"""A plugin for `panel serve`. It sets the page's time limits from its query, and counts what the server holds."""

import gc
import sys
from weakref import WeakSet

from tornado.web import RequestHandler

from kscore.live.visitor import Visitor, seated

visitors, initialise = WeakSet(), Visitor.__init__


def counted(visitor, *arguments):
    """`gc.get_objects` would find them too, but it breaks the tuples that other threads are building."""
    visitors.add(visitor)
    initialise(visitor, *arguments)


Visitor.__init__ = counted


class Probe(RequestHandler):
    def get(self):
        # Panel imports the page under a random name.
        page = [module for name, module in list(sys.modules.items()) if name.startswith("bokeh_app_")]
        for name in self.request.arguments:
            for module in page:
                if hasattr(module, name):
                    setattr(module, name, float(self.get_argument(name)))
        gc.collect()
        self.write({"seated": seated(), "visits": len(visitors)})


ROUTES = [("/probe", Probe, {})]
