"""Fitting the model to a recording: phases from signals, simulated moments, and the checks."""

from kscore.inference.entry import fit
from kscore.inference.fitting import Fitting, warm_up
from kscore.inference.result import Fit
