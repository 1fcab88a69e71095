"""Fit each pattern that was asked for, with each price response that the records allow, and rank them."""

import math
from itertools import product
from typing import get_args

import numpy as np
from pydantic import ValidationError
from scipy import special

from freshlot.fitting.demand.cautions import (
    cautions,
    check_usable,
    runs_out_on_weak_evidence,
    withheld_intervals,
)
from freshlot.fitting.demand.forms import FORMS
from freshlot.fitting.demand.one_item import Columns, records_of_one_item
from freshlot.fitting.demand.periods import check_records_last, periods_of
from freshlot.fitting.demand.record_warnings import record_warnings
from freshlot.fitting.demand.regression import ELASTICITY, RESOLUTION, SLOPE, Estimate, Regression
from freshlot.fitting.demand.sales import Sales, check_enough
from freshlot.fitting.shared import (
    BEYOND_RANGE,
    UPPER_QUANTILE,
    CannotFit,
    Floats,
    Parameters,
    interval,
    ranked,
    standard_errors,
)
from freshlot_schemas.demand import Demand
from freshlot_schemas.fit import (
    DemandFit,
    DemandFitAnswer,
    DemandFitRequest,
    FittedDemandType,
    Interval,
    NotFitted,
    Residuals,
)
from freshlot_schemas.time_units import TimeUnit

_RUNS_OUT = (
    "It explains little of the sales, and yet has them fall to zero, so one order would be stretched to last "
    "until then. To see it all the same, name it in types."
)


@np.errstate(all="ignore")
def fit_demand(
    request: DemandFitRequest, ignored: Columns | None = None, sold_per: TimeUnit | None = None
) -> DemandFitAnswer:
    """A spreadsheet's `ignored` columns may show that the records are of several items.

    `sold_per` is the time that its heading names for a quantity, as in "Daily sales".
    """
    check_enough(len(request.observations))
    periods = periods_of(request)
    if sold_per:
        check_records_last(sold_per, periods, is_period_given=bool(request.period))
    sales = Sales.of(request, periods, records_of_one_item(request, periods, ignored or {}))
    types = dict.fromkeys(request.types or get_args(FittedDemandType))
    responses = (None, SLOPE, ELASTICITY) if sales.prices_vary else (None,)
    start = sales.span if periods.start is None else periods.start - sales.origin
    fits, failures = ranked(
        _outcome(name, response, sales, start) for name, response in product(types, responses)
    )
    while not request.types and len(fits) > 1 and runs_out_on_weak_evidence(fits[0]):
        fit = fits.pop(0)
        response = next((name for name in (SLOPE, ELASTICITY) if getattr(fit.demand, name)), None)
        failures.append(NotFitted(type=fit.demand.type, price_response=response, reason=_RUNS_OUT))
    start_time = sales.origin + start if periods.start is None else periods.start
    start_day = periods.clock.day_of(start_time)
    return DemandFitAnswer(
        fits=fits,
        not_fitted=failures,
        period=sales.period,
        start=float(f"{start_day:%Y%m%d}") if start_day and periods.clock.is_compact else start_time,
        warnings=list(record_warnings(request, sales, periods.clock, start)),
        start_date=start_day.isoformat() if start_day else None,
        time_unit=periods.clock.unit,
    )


def _outcome(name: str, response: str | None, sales: Sales, start: float) -> DemandFit | NotFitted:
    fits, reasons = [], []
    for form in FORMS[name]:
        try:
            fits.append(_fit(Regression(form(sales), response, sales), start))
        except CannotFit as failure:
            reasons.append(str(failure))
        except (ValidationError, np.linalg.LinAlgError):  # The answer's schema takes only finite numbers.
            reasons.append(BEYOND_RANGE)
    if not fits:
        return NotFitted(type=name, price_response=response, reason=reasons[-1])
    return min(fits, key=lambda fit: fit.aic)


def _fit(regression: Regression, start: float) -> DemandFit:
    sales, records = regression.sales, len(regression.sales.time)
    count = len(regression.linear) + len(regression.bends) + 1  # The variance is estimated too.
    if records <= count:
        raise CannotFit(f"It needs at least {count + 1} periods. Add records.")
    estimate = regression.estimate()
    covariance = estimate.covariance()
    fields = {name: float(value) for name, value in _restated(estimate, estimate.point, start).items()}
    if abs(fields["rate"]) * sales.period < RESOLUTION * regression.unit:  # Rounding is no negative demand.
        fields["rate"] = max(fields["rate"], 0.0)
    check_usable(estimate, fields)
    reference = {"reference_price": sales.mean_price} if regression.response == ELASTICITY else {}
    log_likelihood = -records * (np.log(math.tau * math.e * estimate.variance) / 2 + np.log(regression.unit))
    log_likelihood += np.log(sales.weight).sum()
    return DemandFit(
        demand=Demand.model_validate({**regression.form.labels, **fields, **reference}),
        log_likelihood=log_likelihood,
        parameter_count=count,
        aic=2 * count - 2 * log_likelihood,
        goodness_of_fit=_residuals(estimate),
        intervals=_intervals(estimate, covariance, fields, start),
        warnings=cautions(estimate, fields, start),
    )


def _restated(estimate: Estimate, point: Floats, start: float) -> Parameters:
    pattern, response = estimate.fields(point)
    return estimate.regression.form.restated(pattern, start) | response


def _residuals(estimate: Estimate) -> Residuals:
    sales, unit = estimate.regression.sales, estimate.regression.unit
    shares = sales.quantity / unit
    at_mean_rate = sales.length / sales.length.mean() * shares.mean()
    missed, spread = np.mean(estimate.misses**2), np.mean(((shares - at_mean_rate) * sales.weight) ** 2)
    explained = round(1 - missed / spread, 12) + 0.0 if spread > RESOLUTION**2 else None
    return Residuals(r_squared=explained, root_mean_square_error=np.sqrt(missed) * unit)


def _intervals(estimate: Estimate, covariance: Floats, fields: Parameters, start: float) -> list[Interval]:
    def restated(point: Floats) -> Floats:
        return np.array(list(_restated(estimate, point, start).values()))

    quantile = special.stdtrit(len(estimate.misses) - len(covariance), UPPER_QUANTILE)
    margins = dict(zip(fields, quantile * standard_errors(restated, estimate.point, covariance), strict=True))
    reasons = withheld_intervals(estimate, fields, margins)
    return [
        Interval(parameter=name, reason=reasons[name])
        if name in reasons
        else interval(name, value - margins[name], value + margins[name])
        for name, value in fields.items()
    ]
