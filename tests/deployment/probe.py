"""A plugin for `panel serve`. It sets the page's time limits from its query, and counts what the server holds."""

import gc
import sys

from tornado.web import RequestHandler

from kscore.live.visitor import Visitor, seated


class Probe(RequestHandler):
    def get(self):
        # Panel imports the page under a random name.
        page = [module for name, module in list(sys.modules.items()) if name.startswith("bokeh_app_")]
        for name in self.request.arguments:
            for module in page:
                if hasattr(module, name):
                    setattr(module, name, float(self.get_argument(name)))
        gc.collect()
        self.write({"seated": seated(), "visits": sum(type(each) is Visitor for each in gc.get_objects())})


ROUTES = [("/probe", Probe, {})]
