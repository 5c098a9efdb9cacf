"""Predictions. The rest of the package uses the names listed here, and never a subfolder."""

from kscore.theory.assessment import CAUTIONS, LIMITS_OF_AGE, STILL_SETTLING, Assessment
from kscore.theory.base import DRAW, Circumstances, Theory
from kscore.theory.choice import given_draw, offer_of, planned_draw, theory_of
from kscore.theory.draw.system import Draw
from kscore.theory.noiseless.adler import adler, adler_covariance, adler_harmonics
from kscore.theory.prediction import THEORIES, Prediction, has_rough_curves, has_zeta, spans_onset
from kscore.theory.queries import assess_settings, bistable_range, critical_couplings, mean_field, predict, sampling_of
from kscore.theory.state import State, expected_rogues
