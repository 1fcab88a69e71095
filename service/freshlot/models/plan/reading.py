"""From a request to the planner's item, with what the answer needs to speak in the caller's terms."""

from typing import NamedTuple

from freshlot.errors import FreshlotError
from freshlot.models.plan.dates import Dates
from freshlot.models.plan.demand import DailyDemand
from freshlot.models.plan.life import Keeping
from freshlot.models.plan.notes import Warnings, refuse
from freshlot.models.plan.schedule import Schedule
from freshlot.models.plan.stock import Source, Stock
from freshlot.models.plan.terms import check_bounded, costs_of, fill_rate_of, rules_of
from freshlot.plans.item import WEEK, Day, Distribution, Item
from freshlot_schemas.plan import DEFAULT_PLAN_DAYS, MAX_PLAN_DAYS, QUANTITY_RULES, Plan


class Reading(NamedTuple):
    item: Item
    dates: Dates
    demand: DailyDemand
    sources: list[Source]
    """One for each of the item's lots."""
    warnings: Warnings
    has_demand: bool


def read_request(request: Plan) -> Reading:
    """Raises `FreshlotError` where there can be no plan."""
    warnings = Warnings()
    dates = Dates(request)
    last_sale_day = _last_sale_day(request, dates)
    schedule = Schedule(request, dates, warnings)
    demand = DailyDemand(request, dates, schedule, warnings)
    keeping = Keeping(request, warnings)
    stock = Stock(request, dates, schedule, keeping, warnings)
    costs = costs_of(request, warnings)
    days = _days(schedule, demand, stock.has_ordered_today)
    has_demand = any(day.mean for day in days[: None if last_sale_day is None else last_sale_day + 1])
    distribution = demand.distribution if has_demand else Distribution.KNOWN
    item = Item(
        days=days,
        distribution=distribution,
        probabilities=demand.probabilities,
        lots=stock.lots,
        backlog=request.backlog or 0.0,
        life=keeping.life,
        costs=costs,
        rules=rules_of(_in_whole_units(request) if demand.is_gamma_for_counted_goods else request),
        fill_rate=fill_rate_of(request, costs, distribution, warnings),
        last_sale_day=last_sale_day,
        plan_days=_plan_days(request, last_sale_day),
    )
    check_bounded(item)
    return Reading(item, dates, demand, stock.sources, warnings, has_demand)


def reported_days(request: Plan) -> int:
    """For sizing work, so a request that will be refused has none."""
    try:
        return _plan_days(request, _last_sale_day(request, Dates(request)))
    except FreshlotError:
        return 0


def _in_whole_units(request: Plan) -> Plan:
    """Nobody can order 16.37 loaves. A rule with a fraction shows that these goods can be divided."""
    rules_are_whole = all(float(getattr(request, name) or 0).is_integer() for name in QUANTITY_RULES)
    if request.order_multiple or not rules_are_whole:
        return request
    return request.model_copy(update={"order_multiple": 1.0})


def _plan_days(request: Plan, last_sale_day: int | None) -> int:
    return request.plan_days or (DEFAULT_PLAN_DAYS if last_sale_day is None else last_sale_day + 1)


def _last_sale_day(request: Plan, dates: Dates) -> int | None:
    day = dates.day(request.last_sale_date, "last_sale_date")
    if day is not None and day < 0:
        refuse("last_sale_date", f"This is before today ({dates.text(0)}). Correct it, or drop the item.")
    if day is not None and day >= MAX_PLAN_DAYS:
        refuse(
            "last_sale_date",
            f"This is {day:,} days away, and a plan spans {MAX_PLAN_DAYS} at most, with today. Leave it out "
            "until it is nearer.",
        )
    return day


def _days(schedule: Schedule, demand: DailyDemand, has_ordered_today: bool) -> list[Day]:
    """Up to the last day that departs from the weekly pattern, and then one ordinary week."""
    last_unusual = max([*schedule.exceptions, *demand.forecast.days[-1:], 0 if has_ordered_today else -1])
    lead_times = schedule.lead_times(last_unusual + 1 + WEEK)
    if has_ordered_today:
        lead_times[0] = None
    return [
        Day(mean := demand.mean(day), demand.variance(day, mean), lead_time)
        for day, lead_time in enumerate(lead_times)
    ]
