"""Any parts, combined, under purchase rules."""

from functools import partial

from freshlot.cycle.conflicts import conflicting_rules
from freshlot.cycle.item import Item
from freshlot.cycle.solve import solve
from freshlot.cycle.verdict import Failure
from freshlot.errors import FreshlotError
from freshlot.models.defaults import inapplicable_in_general
from freshlot.models.general_item import item_of
from freshlot.models.model import ORDINARY_MICROSECONDS, Model, SolutionData
from freshlot.models.reporting.conflicts import explain_conflict
from freshlot.models.reporting.curves import add_reorder_point
from freshlot.models.reporting.failures import explain, rules_are_the_cause
from freshlot.models.reporting.solutions import solution_of
from freshlot.models.request_notes import add_request_notes
from freshlot.models.time_conversion import in_answer_unit, in_stated_unit
from freshlot_schemas.general import General

_NAME = "general"


def _solve(stated: General, curve_points: int) -> SolutionData:
    request = in_answer_unit(stated)
    item = item_of(request)
    optimum = solve(item)
    if isinstance(optimum, Failure):
        raise _error(stated, item, optimum)
    solution = solution_of(optimum, _NAME, curve_points)
    if request.lead_time is not None and not request.production_rate:
        add_reorder_point(solution, optimum, request.lead_time)
    add_request_notes(solution, stated)
    return solution


def _error(stated: General, item: Item, failure: Failure) -> FreshlotError:
    as_stated = partial(in_stated_unit, stated)
    if failure is Failure.INFEASIBLE and rules_are_the_cause(item):
        return explain_conflict(item, conflicting_rules(item), as_stated)
    return explain(item, failure, _own_name, as_stated)


def _own_name(field: str) -> str | None:
    return field if field.partition(".")[0] in General.model_fields else None


def _microseconds(request: General) -> float:
    """Each feature multiplies the work. The factors were measured on seeded catalogues."""
    table = len(request.demand.rates or ()) + len((request.lifetime and request.lifetime.ages) or ())
    times = max(1, table)
    if request.production_rate:
        times *= 10
    if request.demand_responds_to_price() and not request.price:
        times *= 200 if request.production_rate else 3  # Only a purchase has a closed form for its price.
    if request.allows_shortages():
        times *= 3 if request.demand.type == "constant" else 20
        if request.loses_sales() or request.discount_rate != request.inflation_rate:
            times *= 3
    return ORDINARY_MICROSECONDS * times


def _fresh_period(request: General) -> float:
    lifetime = in_answer_unit(request).lifetime
    return (lifetime and lifetime.fresh_period) or 0.0


MODEL = Model(
    name=_NAME,
    summary="Any lifetime, demand, shortage and supply, under shelf life, packs, minimums and price breaks.",
    source="The parts of the five papers, combined.",
    schema=General,
    example={
        "demand": {"type": "constant", "rate": 40},
        "lifetime": {"type": "weibull", "scale": 20, "shape": 2, "fresh_period": 3},
        "ordering_cost": 50,
        "unit_cost": 2,
        "holding_rate": 0.002,
        "shelf_life": 14,
        "order_multiple": 12,
        "min_order_quantity": 48,
        "lead_time": 2,
    },
    solver=_solve,
    microseconds=_microseconds,
    inapplicable=inapplicable_in_general,
    fresh_period=_fresh_period,
)
