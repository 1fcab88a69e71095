"""One item's backtest, and the totals of many."""

from typing import get_args

from freshlot.models.batch_operation import Tally
from freshlot.models.plan.answer import order_quantity
from freshlot.models.plan.backtest.period import Period
from freshlot.models.plan.notes import Warnings, refuse
from freshlot.models.plan.reading import read_request
from freshlot.models.plan.terms import shortages_have_a_cost
from freshlot.models.solvable import Data
from freshlot.plans.backtest.hindsight import best_days_of_cover, best_min_max
from freshlot.plans.backtest.replay import FILL_RATE_SLACK, Past, Score, replay
from freshlot.plans.backtest.simple_rules import SimpleRules
from freshlot.plans.shelf import Shelf
from freshlot_schemas.backtest import PolicyName
from freshlot_schemas.plan import Plan

POLICIES: tuple[PolicyName, ...] = get_args(PolicyName)
_SIMPLE_RULES = POLICIES[1:]
_DECIMALS = 6


def backtest(request: Plan, with_orders: bool) -> Data:
    from freshlot.plans.solve import order_today  # It loads much of SciPy, which only a worker needs.

    warnings = Warnings()
    period = Period(request, warnings)
    past, text = period.past, period.dates.text

    def planned(day: int, shelf: Shelf) -> float:
        return order_quantity(order_today(read_request(period.morning(day, shelf)).item))

    scores, settings = _simple_rules(request, past, SimpleRules(past, period.earlier_sales))
    scores["freshlot"], orders = replay(past, planned)
    answer = {
        "from": text(past.first_counted),
        "to": text(len(past.demand) - 1),
        "days": len(past.demand) - past.first_counted,
        **_comparison(scores, past.item.fill_rate or 0.0),
    }
    for name, setting in settings.items():
        answer["policies"][name] |= setting
    if with_orders:
        answer["orders"] = [
            {"order_date": text(order.day), "arrival_date": text(order.arrival), "quantity": order.quantity}
            for order in orders
        ]
    _add_findings(answer, past, warnings)
    return answer | {"warnings": warnings.as_data()}


def _simple_rules(request: Plan, past: Past, rules: SimpleRules) -> tuple[dict[str, Score], dict[str, Data]]:
    """The score and the setting of each."""
    level = request.order_up_to or None
    # A reorder point of 0 is real only beside a level. Alone, it is an ERP's empty field.
    point = request.reorder_point if level else request.reorder_point or None
    if point and level and point > level:
        refuse("reorder_point", f"This is above order_up_to ({level:.12g}). Correct one of them.")
    is_searched = point is None or level is None
    if point is None or level is None:
        point, level = best_min_max(past, rules, point, level)
    days = request.days_of_cover or best_days_of_cover(past, rules)
    scores = {
        "min_max": replay(past, rules.min_max(point, level))[0],
        "days_of_cover": replay(past, rules.days_of_cover(days))[0],
    }
    return scores, {
        "min_max": {"reorder_point": point, "order_up_to": level, "in_hindsight": is_searched},
        "days_of_cover": {"days_of_cover": days, "in_hindsight": not request.days_of_cover},
    }


def _comparison(scores: dict[str, Score], asked_fill_rate: float) -> Data:
    def rank(name: str) -> tuple[float, float]:
        shortfall, cost = scores[name].rank(asked_fill_rate - FILL_RATE_SLACK)
        return _figure(shortfall), _figure(cost)

    rival = scores[min(_SIMPLE_RULES, key=rank)]
    return {
        "demand": _figure(rival.demand),
        "policies": {name: _policy(scores[name]) for name in POLICIES},
        "best_policy": min(POLICIES, key=rank),
        "saving": _figure(rival.avoidable_cost - scores["freshlot"].avoidable_cost),
    }


def _policy(score: Score) -> Data:
    figures = {
        "avoidable_cost": score.avoidable_cost,
        "total_cost": score.total_cost,
        "fill_rate": score.fill_rate,
        "waste": score.waste,
        "waste_share": score.waste and score.waste / (score.sold + score.waste),
        "sold": score.sold,
        "lost": score.lost,
        "received": score.received,
    }
    return {name: _figure(figure) for name, figure in figures.items()} | {
        "order_count": int(score.order_count)
    }


def _figure(figure: float) -> float:
    return round(figure, _DECIMALS) + 0.0  # Adding 0 turns -0 into 0.


def _add_findings(answer: Data, past: Past, warnings: Warnings) -> None:
    own, best = answer["policies"]["freshlot"], answer["policies"][answer["best_policy"]]
    asked = past.item.fill_rate or 0.0
    if best is not own:
        advice = "It had its best setting in hindsight, which nobody knows beforehand."
        if not best.get("in_hindsight"):
            advice = "Consider keeping it for this item."
        message = (
            f"This rule did better than Freshlot: an avoidable cost of {_money(best['avoidable_cost'])} "
            f"against {_money(own['avoidable_cost'])}, at a fill rate of {best['fill_rate']:.1%} against "
            f"{own['fill_rate']:.1%}. {advice}"
        )
        warnings.add("simple_rule_wins", answer["best_policy"], message)
    if own["fill_rate"] < asked - FILL_RATE_SLACK:
        message = (
            f"Freshlot met {own['fill_rate']:.1%} of demand, and {asked:.1%} was asked for. Ask for more, or "
            "give a forecast for the days that past sales do not foretell."
        )
        warnings.add("fill_rate_missed", "fill_rate", message)
    if not shortages_have_a_cost(past.item.costs):
        message = (
            "A lost sale has no cost here and saves a purchase, so a policy that runs short looks cheap. "
            "Compare waste and fill rate, or give price."
        )
        warnings.add("lost_sales_not_priced", "price", message)


def tally(answer: Data) -> Tally:
    codes = [warning["code"] for warning in answer["warnings"]]
    figures = {
        "items": 1,
        "items_lost": int("simple_rule_wins" in codes),
        "items_not_priced": int("lost_sales_not_priced" in codes),
        "items_in_hindsight": int(any(policy.get("in_hindsight") for policy in answer["policies"].values())),
    }
    for name, policy in answer["policies"].items():
        known = policy | {"demand": answer["demand"], "met": answer["demand"] * policy["fill_rate"]}
        figures |= {f"{name}.{field}": known[field] for field in Score._fields}
    return figures


def totals(sums: Tally) -> Data:
    scores: dict[str, Score] = {
        name: Score._make(sums[f"{name}.{field}"] for field in Score._fields) for name in POLICIES
    }
    comparison = _comparison(scores, 0.0)
    counts = {name: int(sums[name]) for name in ("items", "items_lost")}
    return counts | comparison | {"verdict": _verdict(comparison, sums)}


def _verdict(comparison: Data, sums: Tally) -> str:
    costs = {name: policy["avoidable_cost"] for name, policy in comparison["policies"].items()}
    rival, saving = min(_SIMPLE_RULES, key=costs.__getitem__), comparison["saving"]
    outcome = "the same as"
    if saving:
        share = f" ({abs(saving) / costs[rival]:.0%})" if min(costs.values()) > 0 else ""
        outcome = f"{_money(abs(saving))}{share} {'less' if saving > 0 else 'more'} than"
    sentences = [f"Freshlot's avoidable cost was {outcome} that of the better simple rule, {rival}."]
    of_all = f"of {sums['items']:,.0f} item{'s' if sums['items'] > 1 else ''}"
    if sums["items_lost"]:
        sentences.append(f"A simple rule did better on {sums['items_lost']:,.0f} {of_all}.")
    if sums["items_in_hindsight"]:
        sentences.append("A rule with no setting was given its best one in hindsight.")
    if sums["items_not_priced"]:
        sentences.append(
            f"Lost sales have no cost for {sums['items_not_priced']:,.0f} {of_all}, so compare waste and "
            "fill rate too."
        )
    return " ".join(sentences)


def _money(amount: float) -> str:
    return f"{amount:,.0f}" if abs(amount) >= 100 else f"{amount:.2f}"
