"""A request's costs and purchase rules, and the ways in which they leave no best order."""

from freshlot.errors import FreshlotError
from freshlot.models.plan.notes import Warnings
from freshlot.models.plan.time_units import by_the_day
from freshlot.models.request_notes import implausible_holding
from freshlot.numerics.floats import INFINITY
from freshlot.plans.item import NEVER, WEEK, Costs, Distribution, Item, PurchaseRules
from freshlot_schemas.plan import Plan
from freshlot_schemas.plan_demand import MAX_QUANTITY
from freshlot_schemas.price_breaks import base_unit_cost, sorted_price_breaks

DEFAULT_FILL_RATE = 0.95


def costs_of(request: Plan, warnings: Warnings) -> Costs:
    unit_cost = base_unit_cost(request)
    if not unit_cost and (request.price or request.holding_rate):
        message = "None was given, so the goods were taken as free, and waste costs no purchase. Give it."
        warnings.add("no_unit_cost", "unit_cost", message)
    unit = request.unit_of("holding")
    for message in implausible_holding(request.holding_rate, request.holding_cost, unit_cost, unit):
        field, _, said = message.partition(" ")
        warnings.add("implausible_rate", field, f"This {said}")
    waiting = 1.0 if request.backlog_fraction is None else request.backlog_fraction
    return Costs(
        unit_cost=unit_cost,
        ordering_cost=request.ordering_cost,
        holding=by_the_day(request, "holding_cost", request.holding_cost)
        + by_the_day(request, "holding_rate", request.holding_rate) * unit_cost,
        deterioration_cost=request.deterioration_cost,
        lost_sale=(request.price or 0.0) + (request.lost_sale_cost or 0.0),
        shortage_cost=by_the_day(request, "shortage_cost", request.shortage_cost),
        backlog_fraction=waiting if request.shortage_cost else 0.0,
    )


def rules_of(request: Plan) -> PurchaseRules:
    rules = PurchaseRules(
        order_multiple=request.order_multiple or None,
        min_order_quantity=request.min_order_quantity or None,
        max_order_quantity=_limit(request.max_order_quantity),
        max_stock=_limit(request.max_stock),
        price_breaks=[(step.quantity, step.unit_cost) for step in sorted_price_breaks(request)],
        incremental=request.price_break_form == "incremental",
    )
    for field, limit in (("max_order_quantity", rules.largest), ("max_stock", rules.max_stock)):
        if limit < rules.smallest * (1 - 1e-12):
            causes = [name for name in ("min_order_quantity", "order_multiple") if getattr(request, name)]
            stated = " and ".join(f"{name} {getattr(request, name):.12g}" for name in causes)
            detail = (
                f"Under {stated} the smallest order is {rules.smallest:.12g}, which is above {field} "
                f"{getattr(request, field):.12g}. Set {field} to {rules.smallest:.12g} or more, or lower "
                f"{' or '.join(causes)}."
            )
            raise FreshlotError.blaming("infeasible", detail, field, *causes)
    return rules


def _limit(stated: float | None) -> float | None:
    """Item masters write 9999999999 for no limit."""
    return stated if stated and stated <= MAX_QUANTITY else None


def shortages_have_a_cost(costs: Costs) -> bool:
    return bool(costs.lost_sale or costs.backlog_fraction)


def fill_rate_of(request: Plan, costs: Costs, distribution: Distribution, warnings: Warnings) -> float | None:
    if request.fill_rate or shortages_have_a_cost(costs) or distribution is Distribution.KNOWN:
        return request.fill_rate or None
    message = (
        f"None was given, and a shortage has no cost, so {DEFAULT_FILL_RATE} was used. Give fill_rate, "
        "price, lost_sale_cost or shortage_cost."
    )
    warnings.add("fill_rate_assumed", "fill_rate", message)
    return DEFAULT_FILL_RATE


def lowest_unit_cost(item: Item) -> float:
    breaks = item.rules.price_breaks
    return breaks[-1][1] if breaks else item.costs.unit_cost


def losing_a_sale_pays(item: Item) -> bool:
    costs = item.costs
    return costs.backlog_fraction < 1 and not item.fill_rate and 0 < costs.lost_sale <= lowest_unit_cost(item)


def check_bounded(item: Item) -> None:
    """Refuse an item for which a larger order is always better."""
    costs, life, rules = item.costs, item.life, item.rules
    is_limited = min(rules.largest, rules.max_stock) < INFINITY
    is_never_bought = losing_a_sale_pays(item) and not costs.backlog_fraction
    if costs.holding or is_limited or is_never_bought:
        return
    waste_is_free = not (costs.unit_cost or costs.deterioration_cost)
    sells_for_ever = item.last_sale_day == NEVER and any(day.mean for day in item.days[-WEEK:])
    surplus_sells_later = sells_for_ever and life.days_on_sale == NEVER and (waste_is_free or not life.decays)
    can_always_run_short = item.distribution in (Distribution.COUNT, Distribution.GAMMA)

    if surplus_sells_later and costs.ordering_cost:
        gain = "it spreads ordering_cost further"
    elif surplus_sells_later and rules.incremental and rules.price_breaks:
        gain = "more of it is past the price_breaks"
    elif (surplus_sells_later or waste_is_free) and can_always_run_short and shortages_have_a_cost(costs):
        gain = "it makes a shortage less likely"
    else:
        return
    cures = ["shelf_life"] if surplus_sells_later else ["unit_cost", "deterioration_cost"]
    cures += ["holding_cost", "holding_rate", "max_order_quantity", "max_stock"]
    detail = (
        f"A larger order is always better: {gain}, and a surplus costs nothing. Give "
        f"{', '.join(cures[:-1])} or {cures[-1]}."
    )
    raise FreshlotError.blaming("unbounded", detail, *cures)
