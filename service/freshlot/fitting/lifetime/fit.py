"""Fit each law that was asked for, and rank them."""

from typing import get_args

import numpy as np

from freshlot.fitting.lifetime.dated import with_ages
from freshlot.fitting.lifetime.family import UNSETTLED, Family
from freshlot.fitting.lifetime.intervals import wald_intervals
from freshlot.fitting.lifetime.life_table import chi_square_test, observed_survival
from freshlot.fitting.lifetime.pareto import GeneralizedParetoFamily, ParetoMixtureFamily
from freshlot.fitting.lifetime.records import Records, blanks_may_mean_good
from freshlot.fitting.shared import BEYOND_RANGE, CannotFit, ranked, refusal, warning
from freshlot.formats.charts import SurvivalPlot
from freshlot.lifetimes.arrays import SMOOTH_LAWS
from freshlot_schemas.fit import (
    FittedLifetimeType,
    LifetimeFit,
    LifetimeFitAnswer,
    LifetimeFitRequest,
    NotFitted,
)
from freshlot_schemas.lifetime import Lifetime
from freshlot_schemas.solution import SolutionWarning

LEAST_SPOILED = 3

_FAMILIES: dict[str, type[Family]] = {
    "generalized_pareto": GeneralizedParetoFamily,
    "pareto_mixture": ParetoMixtureFamily,
}
_POOR_FIT = 0.01
_CURVE_POINTS = 300


@np.errstate(all="ignore")
def fit_lifetime(request: LifetimeFitRequest) -> LifetimeFitAnswer:
    request = with_ages(request)
    records = Records.of(request.observations)
    types = list(dict.fromkeys(request.types or get_args(FittedLifetimeType)))
    fresh_period = None if request.fit_fresh_period else request.fresh_period or 0.0
    _check_enough(records)
    if fresh_period and not all(_FAMILIES.get(name, Family).always_fits_fresh_period for name in types):
        _check_fresh_period(records, fresh_period)
    fits, failures = ranked(_outcome(name, records, fresh_period) for name in types)
    return LifetimeFitAnswer(
        fits=fits, not_fitted=failures, warnings=_warnings(request, records), time_unit=request.time_unit
    )


@np.errstate(all="ignore")
def survival_plot(request: LifetimeFitRequest, answer: LifetimeFitAnswer) -> SurvivalPlot:
    records = Records.of(with_ages(request).observations)
    ages = np.linspace(0, records.ages[-1], _CURVE_POINTS)
    curves = []
    for fit in answer.fits:
        parameters = fit.lifetime.model_dump(exclude={"type"}, exclude_none=True)
        law = SMOOTH_LAWS[fit.lifetime.type](**parameters)
        curves.append((fit.lifetime.type, fit.aic, np.exp(law.log_survival(ages))))
    return SurvivalPlot(*observed_survival(records), ages, curves, answer.time_unit)


def _check_enough(records: Records) -> None:
    if not len(records.spans):
        raise refusal("There are no units to fit. Send records, each with a count above 0 or with none.")
    if not records.spoiled:
        raise refusal(
            "Nothing spoiled in these records, so they show no lifetime. Watch units for longer, or use "
            "the lifetime type none with a shelf_life."
        )
    if records.spoiled < LEAST_SPOILED:
        raise refusal(
            f"There is too little data: a fit needs at least {LEAST_SPOILED} spoiled units, and these "
            f"records hold {records.spoiled:g}. Add records."
        )
    if not records.typical_age:
        raise refusal("All spoilage is at age 0, so it shows no lifetime. Give the age of each unit.")


def _check_fresh_period(records: Records, fresh_period: float) -> None:
    if records.first_spoiled < fresh_period or fresh_period in records.between.high:
        raise refusal(
            f"Nothing spoils within the fresh period, yet a unit had spoiled by age "
            f"{records.first_spoiled:g}. Set fresh_period below that, or use fit_fresh_period.",
            "fresh_period",
        )


def _outcome(name: str, records: Records, fresh_period: float | None) -> LifetimeFit | NotFitted:
    try:
        return _fit(name, _FAMILIES.get(name, Family)(SMOOTH_LAWS[name], records, fresh_period))
    except CannotFit as failure:
        return NotFitted(type=name, reason=str(failure))


def _fit(name: str, family: Family) -> LifetimeFit:
    records, count = family.records, len(family.names)
    _check_possible(family)
    estimate = family.estimate()
    parameters = {field: float(value) for field, value in family.parameters(estimate.point).items()}
    law = family.law(parameters)
    log_likelihood = records.log_likelihood(law)
    if not np.isfinite([log_likelihood, *parameters.values()]).all():
        raise CannotFit(BEYOND_RANGE)
    intervals = wald_intervals(family, estimate)
    test = chi_square_test(records, law, count)
    if test.p_value is not None and test.p_value < _POOR_FIT:
        message = "The chi-square test rejects this law at the 1% level, and its intervals assume the law."
        estimate.warnings.append(warning("poor_fit", message))
    return LifetimeFit(
        lifetime=Lifetime.model_validate({"type": name, **parameters}),
        log_likelihood=log_likelihood,
        parameter_count=count,
        aic=2 * count - 2 * log_likelihood,
        goodness_of_fit=test,
        intervals=intervals,
        warnings=estimate.warnings,
    )


def _check_possible(family: Family) -> None:
    records, count = family.records, len(family.names)
    start = family.given_fresh_period or 0.0
    if records.first_spoiled == start and (family.fits_fresh_period or not family.opens_at_once):
        raise CannotFit(
            f"A unit spoiled at age {start:g} exactly, which leaves this law no likelihood. Leave "
            "out units that arrived spoiled, or give the age by which each had spoiled and last_good_age 0."
        )
    if records.spoiled <= count:
        raise CannotFit(f"Its {count} parameters need at least {count + 1} spoiled units. Add records.")
    if np.sum(records.ages > start) < count:
        raise CannotFit(UNSETTLED)


def _warnings(request: LifetimeFitRequest, records: Records) -> list[SolutionWarning]:
    warnings = []
    if blanks_may_mean_good(request.observations):
        message = "Records with no `spoiled` were taken as spoiled. If they were still good, set it to false."
        warnings.append(warning("spoiled_assumed", message))
    if not len(records.exact) and not records.between.low.any():
        message = (
            "Every spoiled record has last_good_age 0, so each unit was taken to spoil at some time before "
            "its age. If the ages are exact, leave last_good_age out."
        )
        warnings.append(warning("no_last_good_age", message))
    if records.spoiled < records.good.count.sum():
        message = (
            f"Most units were still good when last seen, and none was seen past age {records.ages[-1]:g}. "
            "Beyond that every law is a guess, so keep shelf_life within it."
        )
        warnings.append(warning("mostly_still_good", message))
    return warnings
