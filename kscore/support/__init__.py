"""Small tools that know nothing of oscillators."""

from kscore.support.arrays import Complexes, Floats, Mask
from kscore.support.compiling import compiled
from kscore.support.display import html_table, work_through
from kscore.support.facade import core_of, facade_around
from kscore.support.processors import available_processors
