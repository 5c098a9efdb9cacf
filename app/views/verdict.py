"""The card that sets the measured V beside each prediction."""

import math

from kscore.dynamics import has_nodes
from kscore.estimators.estimate import ERRORS_IN_95
from kscore.live.live_run import MOST_REFINEMENTS
from kscore.model import frequency_scale
from kscore.studies.comparison import deviation
from kscore.support import core_of
from kscore.theory import DRAW, LIMITS_OF_AGE

from ..state.remedies import begin_search
from .ghosts import pin_label
from .markup import TEMPLATES, digits
from .snapshot import Snapshot


def verdict_card(snapshot: Snapshot) -> str:
    estimate = snapshot.estimate
    comparison = snapshot.comparison
    live = snapshot.scene.live
    best = comparison.assessment.prediction
    limits = set(comparison.assessment.limits)
    pinned = snapshot.scene.pin and snapshot.scene.pin.run.estimate
    too_young = not live.may_move_on and live.transient < live.settles_at and limits & set(LIMITS_OF_AGE)
    old_enough = live.time > live.settles_at
    remedies = {"random": "memory" in limits, "spread": "ties" in limits, "again": too_young and old_enough}
    offers = dict(comparison.theory.offers)
    if best and "across onset" in limits:
        offers[best.theory] = offers[best.theory]._replace(
            note=f"across the onset, with mean r {digits(best.mean_r(live.N))}"
        )
    predicted_r = comparison.mean_r(live.N) if comparison.theory.predicts_r_alone else None
    if DRAW in offers and not snapshot.scene.settings.all_theories:  # it is for frequencies that are not given
        offers.pop("settled", None)
        offers.pop("daido", None)
    remedy = next((name for name, helps in remedies.items() if helps), "wait" if too_young else None)
    is_lacking = not (best or remedy or snapshot.is_waiting or snapshot.fully_locked or comparison.theory.is_absent)
    if (comparison.theory.predicts_r_alone or comparison.theory.is_absent) and not comparison.predictions:
        offers = {}
    return TEMPLATES.get_template("verdict.html").render(
        estimate=estimate,
        margin=ERRORS_IN_95 * estimate.V_error if estimate and math.isfinite(estimate.V_error) else None,
        sigmas=[one and math.sqrt(one.V / one.N) for one in (estimate, pinned)],
        width=frequency_scale(snapshot.model),
        comparison=comparison,
        has_nodes=has_nodes(snapshot.model),
        predicted_r=predicted_r,
        r_deviation=estimate and deviation(predicted_r, estimate.mean_r),
        offers={name: offer for name, offer in offers.items() if name != "daido" or name in comparison.predictions},
        deviations={name: estimate and deviation(comparison.V(name), estimate.V) for name in comparison.predictions},
        drawn=[prediction.theory for prediction in snapshot.drawn],
        best=best and best.theory,
        badge=comparison.badge,
        populations=_populations(snapshot),
        pinned=pinned,
        pin_label=pin_label(snapshot.scene),
        refine=snapshot.finished and live.refinements < MOST_REFINEMENTS and estimate and estimate.V,
        remedy=remedy,
        search=begin_search(live, snapshot.scene.settings, bool(predicted_r)) if is_lacking else None,
        settles_at=live.settles_at,
    )


def _populations(snapshot: Snapshot) -> list[tuple[float, float]]:
    """Each one's mean r and V."""
    if not (snapshot.estimate and snapshot.model.populations):
        return []
    columns = core_of(snapshot.estimate).population_columns()
    return list(zip(columns["mean_r"], columns["V"].round(8), strict=True))
