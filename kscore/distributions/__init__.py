"""Distributions g(ω) of natural frequencies. Each file in this folder registers its own class."""

import importlib
import pkgutil

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
