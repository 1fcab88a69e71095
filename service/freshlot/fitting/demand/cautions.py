"""What makes a fitted demand unusable, or needs saying. `fields` are those restated from the start."""

import numpy as np

from freshlot.fitting.demand.regression import ELASTICITY, RESOLUTION, SLOPE, Estimate
from freshlot.fitting.shared import BEYOND_RANGE, CannotFit, Parameters, warning
from freshlot_schemas.fit import DemandFit
from freshlot_schemas.solution import SolutionWarning

_RUNS_IN_ERRORS = 3.0
"""Standard errors by which the correlation of successive misses must exceed 0 to count."""
_LEAST_CORRELATION = 0.1
_LEAST_EXPLAINED = 0.25


def check_usable(estimate: Estimate, fields: Parameters) -> None:
    """Raise unless `general` can plan with this demand at the records' mean price."""
    regression = estimate.regression
    if not np.isfinite(list(fields.values())).all():
        raise CannotFit(BEYOND_RANGE)
    if any(name not in estimate.free for name in regression.bends if name != "ramp_end"):
        raise CannotFit(
            "The best fit is a spike in one period, not a pattern. Check the records for an outlier."
        )
    if regression.response:
        effect = fields[regression.response]
        if regression.response == SLOPE:
            effect *= regression.sales.mean_price * regression.sales.period / regression.unit
        if effect <= RESOLUTION:
            raise CannotFit("Sales do not fall as the price rises, once this pattern is allowed for.")
    taken = _taken_by_price(estimate, fields)
    # Shortly after the start too, since a pattern may open at zero and must then rise.
    times = (0.0, regression.sales.period / 100, *([regression.sales.span] if "index" in fields else []))
    opening, *later = (regression.form.rate_at(fields, time) - taken for time in times)
    if opening < 0 or min(later) <= 0:
        raise CannotFit(
            "The fitted demand is not above zero when the cycle begins, or all through it for `power`. "
            "Choose another start, or fit only the latest records."
        )


def cautions(estimate: Estimate, fields: Parameters, start: float) -> list[SolutionWarning]:
    regression, found = estimate.regression, []
    if "index" in fields and start:
        message = (
            "A power pattern spreads one cycle's demand, and the records were taken as one cycle. It is not "
            "restated from start and is no forecast: rate is the records' mean."
        )
        found.append(warning("not_restated", message))
    if "ramp_end" in fields:
        found += _ramp_cautions(estimate, fields)
    if (zero := _time_of_zero(estimate, fields)) is not None:
        message = (
            f"At the records' prices, this demand falls to zero {zero:.4g} time units after start, and "
            "`general` may stretch one order to last until then. Give it a shelf_life or a cycle_length, or "
            "use the constant fit."
        )
        found.append(warning("demand_reaches_zero", message))
    if fields.get(ELASTICITY, np.inf) <= 1:
        message = (
            "With an elasticity of 1 or less a higher price always pays. Give `general` price or max_price."
        )
        found.append(warning("inelastic", message))
    if regression.response:
        prices = regression.sales.price
        message = (
            f"Prices ran from {prices.min():g} to {prices.max():g}, and the response is a guess beyond them. "
            "Give `general` a price, or min_price and max_price."
        )
        found.append(warning("price_range", message))
    return found


def runs_out_on_weak_evidence(fit: DemandFit) -> bool:
    """Whether a pattern foretells the end of sales from a drift that is small beside their noise."""
    reaches_zero = any(found.code == "demand_reaches_zero" for found in fit.warnings)
    return reaches_zero and (fit.goodness_of_fit.r_squared or 0.0) < _LEAST_EXPLAINED


def withheld_intervals(estimate: Estimate, fields: Parameters, margins: Parameters) -> dict[str, str]:
    """Why each of some fields has no valid interval."""
    misses = estimate.misses
    if estimate.variance <= RESOLUTION**2:
        return dict.fromkeys(fields, "The pattern matches the records exactly, so they show no error.")
    correlation = misses[1:] @ misses[:-1] / (misses @ misses)
    if correlation > max(_RUNS_IN_ERRORS / np.sqrt(len(misses)), _LEAST_CORRELATION):
        reason = "The misses come in runs, as with a trend or a season, so an interval would be too narrow."
        return dict.fromkeys(fields, reason)
    if "ramp_end" not in fields:
        return {}
    if "ramp_end" not in estimate.free:
        return dict.fromkeys(fields, "ramp_end lies at a limit of the records.")
    if abs(fields["growth"]) < margins["growth"]:
        return dict.fromkeys(fields, "growth may be 0, and then the ramp has no end to estimate.")
    return {} if fields["ramp_end"] else {"ramp_end": "The ramp had ended by start."}


def _ramp_cautions(estimate: Estimate, fields: Parameters) -> list[SolutionWarning]:
    if estimate.coordinates["ramp_end"] == 1:
        message = "Sales had not levelled off when the records end. This holds them level from there on."
        return [warning("at_boundary", message)]
    if "ramp_end" not in estimate.free:
        return [
            warning("at_boundary", "The ramp is as short as the records can show: it may be one odd period.")
        ]
    if not fields["ramp_end"]:
        return [warning("ramp_ended", "The ramp had ended by start, so this demand is level at rate.")]
    return []


def _time_of_zero(estimate: Estimate, fields: Parameters) -> float | None:
    form = estimate.regression.form
    crossings = form.crossings(fields, _taken_by_price(estimate, fields))
    # Later than the records are long, no pattern means anything.
    return min((time for time in crossings if 0 < time < fields.get("ramp_end", form.span)), default=None)


def _taken_by_price(estimate: Estimate, fields: Parameters) -> float:
    return fields.get(SLOPE, 0.0) * estimate.regression.sales.mean_price
