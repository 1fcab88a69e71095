"""Wald intervals from the likelihood's curvature, where it is regular."""

import numpy as np
from scipy import special

from freshlot.fitting.lifetime.family import FRESH, UNSETTLED, Estimate, Family
from freshlot.fitting.lifetime.search import inverse_curvature
from freshlot.fitting.shared import UPPER_QUANTILE, CannotFit, Floats, interval, standard_errors, warning
from freshlot_schemas.fit import Interval

_LEAST_SPOILED_FOR_EACH_PARAMETER = 5
_SMOOTH_WITHIN = 0.1


def wald_intervals(family: Family, estimate: Estimate) -> list[Interval]:
    """An entry for each estimated parameter. Raises if what looked like a maximum is a ridge."""

    def withheld(reason: str) -> list[Interval]:
        return [Interval(parameter=name, reason=reason) for name in family.names]

    if estimate.is_on_limit:
        return withheld(estimate.irregular)
    names = family.own_names if estimate.fresh_is_pinned else family.names
    free, held = np.split(estimate.point, [len(names)])

    def loss(point: Floats) -> float:
        return family.loss(np.r_[point, held])

    def linked(point: Floats) -> Floats:
        parameters = family.parameters(np.r_[point, held])
        return np.array([family.linked(name, parameters[name]) for name in names])

    inverse = inverse_curvature(loss, free)
    if inverse is None:
        if not family.is_kept_when_flat:
            raise CannotFit(UNSETTLED)
        message = "Other values fit the records as well, and differ between the recorded ages."
        estimate.warnings.append(warning("not_unique", message))
        return withheld(message)
    if estimate.irregular:
        return withheld(estimate.irregular)
    least = _LEAST_SPOILED_FOR_EACH_PARAMETER * len(family.names)
    if family.records.spoiled < least:
        return withheld(f"An interval for this law needs at least {least} spoiled units.")
    wider = inverse_curvature(loss, free, stretch=2)
    if wider is None or not np.allclose(np.diag(wider), np.diag(inverse), rtol=_SMOOTH_WITHIN, atol=0):
        return withheld("The likelihood has a corner at the estimate, where the law starts or ends.")
    margins = special.ndtri(UPPER_QUANTILE) * standard_errors(linked, free, inverse / family.records.spoiled)
    intervals = [
        interval(name, family.unlinked(name, centre - margin), family.unlinked(name, centre + margin))
        for name, centre, margin in zip(names, linked(free), margins, strict=True)
    ]
    if estimate.fresh_is_pinned:
        intervals.append(Interval(parameter=FRESH, reason="It lies at its limit, the first spoilage."))
    return intervals
