"""Run a solution's policy through the oracle, and check everything that the solution says about it."""

from decimal import Decimal

import numpy as np

from freshlot_schemas.solution import Solution
from tests.oracle.problem import Policy
from tests.oracle.rules import equal, multiples_around, orders_from_empty_shelf
from tests.oracle.simulation import Run
from tests.properties.product import warning_codes

ACCURACY = 1e-7
"""Relative error allowed in any amount of money or units."""
LONGEST_SEQUENCE = 12


def assert_near(name, actual, expected, tolerance):
    assert abs(actual - expected) <= tolerance, f"{name} is {actual:.12g}, and should be {expected:.12g}"


def run_of(problem, solution):
    policy = solution["policy"]
    decisions = Policy(
        cycle=policy["cycle_length"],
        stockout=policy["stockout_time"],
        price=policy.get("price", 0),
        quantity=policy.get("mean_order_quantity", policy["order_quantity"]),
    )
    if problem.production_rate:
        decisions = decisions._replace(
            stop=policy["production_stop_time"],
            restart=policy.get("production_restart_time", decisions.cycle),
            opening=solution["units"]["opening_stock"],
        )
    return Run(problem, decisions)


def check_solution(problem, solution):
    """The solution's run, once the solution is found to be legal and to describe that run truly."""
    Solution.model_validate(solution)
    run = run_of(problem, solution)
    assert not run.broken_rules(), f"the policy breaks: {run.broken_rules()}"
    for check in (_check_money, _check_units, _check_order, _check_sequence, _check_warnings, _check_limits):
        check(problem, solution, run)
    if problem.lead_time:
        _check_reorder_point(problem, solution, run)
    if "curve" in solution:
        _check_curve(problem, solution, run)
    return run


def _check_money(problem, solution, run):
    objective, costs = solution["objective"], dict(solution["costs"])
    total, revenue = costs.pop("total"), solution.get("revenue", 0)
    # A profit near zero is a difference of large sums.
    tolerance = ACCURACY * max(abs(run.objective), 0.02 * run.turnover) + run.rounding
    assert objective["name"] == problem.objective_name, f"the objective is named {objective['name']}"
    assert_near("the objective", objective["value"], run.objective, tolerance)
    assert_near("revenue", revenue, run.revenue, ACCURACY * run.revenue)
    for name, cost in run.costs.items():
        assert costs[name] >= 0, f"costs.{name} is negative"
        assert_near(f"costs.{name}", costs[name], cost, ACCURACY * total + run.rounding)
    assert_near("costs.total", total, sum(costs.values()), 1e-12 * total)
    expected = revenue - total if problem.is_priced else total
    assert_near("the objective from its parts", objective["value"], expected, 1e-12 * (revenue + total))


def _check_units(problem, solution, run):
    units, quantity = solution["units"], run.policy.quantity
    size = max(quantity, units["demand"])
    assert set(units) == set(run.units), f"units holds {sorted(units)}"
    for name, amount in run.units.items():
        assert units[name] >= 0, f"units.{name} is negative"
        assert_near(f"units.{name}", units[name], amount, ACCURACY * size)
    assert_near("what is used", units["sold"] + units["spoiled"] + units["discarded"], quantity, 1e-9 * size)
    assert_near("sold and lost", units["sold"] + units["lost"], units["demand"], 1e-9 * size)
    assert_near("max_stock", solution["policy"]["max_stock"], max(run.flows.peak, 0), ACCURACY * size)


def _check_order(problem, solution, run):
    policy, quantity = solution["policy"], solution["policy"]["order_quantity"]
    _, larger = multiples_around(run.policy.quantity, problem.order_multiple)
    assert_near("order_quantity", quantity, larger, 1e-12 * larger)
    if problem.order_multiple:
        assert Decimal(str(quantity)) % Decimal(str(problem.order_multiple)) == 0, f"{quantity} reads badly"
    orders = round(problem.horizon / run.policy.cycle) if problem.horizon else None
    assert policy.get("orders") == orders, f"orders is {policy.get('orders')}, and should be {orders}"
    assert ("price" in policy) == ("revenue" in solution) == problem.is_priced, (
        "price and revenue go together"
    )


def _check_sequence(problem, solution, run):
    policy, pack = solution["policy"], problem.order_multiple
    sequence, alternates = policy.get("order_sequence"), "mean_order_quantity" in policy
    assert (sequence is not None) == alternates, f"order_sequence is {'missing' if alternates else 'not due'}"
    if alternates:
        count = min(LONGEST_SEQUENCE, policy.get("orders", LONGEST_SEQUENCE))
        orders, leftovers = zip(*orders_from_empty_shelf(run.policy.quantity, pack, count), strict=True)
        # The list may end early where the shelf is empty again, as the orders then repeat.
        lengths = {count} | {n for n, leftover in enumerate(leftovers, 1) if leftover < ACCURACY * pack}
        complaint = f"order_sequence is {sequence}, and should be {list(orders)}"
        assert len(sequence) in lengths, complaint
        assert np.allclose(sequence, orders[: len(sequence)], rtol=1e-12, atol=0), complaint
        assert all(Decimal(str(order)) % Decimal(str(pack)) == 0 for order in sequence), (
            f"{sequence} reads badly"
        )


def _check_warnings(problem, solution, run):
    units, codes = solution["units"], warning_codes(solution)
    due = {
        "orders_alternate": "mean_order_quantity" in solution["policy"],
        "loss_making": problem.is_priced and run.objective < 0,
        "opening_stock_required": units.get("opening_stock", 0) > 0,
    }
    if run.policy.stockout < problem.fresh_period + problem.law.end or units["discarded"]:
        due["surplus_discarded"] = units["discarded"] > 0
    for code, is_due in due.items():
        assert (code in codes) == is_due, f"the warning {code} is {'missing' if is_due else 'not due'}"
    if problem.production_rate and run.stock_at(1e-6 * run.policy.stockout) < -1e-12 * run.policy.quantity:
        assert "opening_backlog" in codes, "the warning opening_backlog is missing"


def _check_limits(problem, solution, run):
    limited_by = solution["policy"].get("limited_by")
    assert limited_by != [], "limited_by is empty"
    for name in set(limited_by or ()) - {"demand", "lifetime"}:
        assert getattr(problem, name), f"limited by {name}, which is not set"


def _check_reorder_point(problem, solution, run):
    cycles, rest = divmod(problem.lead_time, run.policy.cycle)
    moment = run.policy.cycle - rest
    # Stock jumps at a delivery and at a write-off, and either side of a jump is a fair reading.
    if np.isclose(moment / run.policy.cycle, [0, run.policy.stockout / run.policy.cycle, 1], atol=1e-9).any():
        return
    expected = cycles * run.policy.quantity + run.stock_at(moment)
    tolerance = ACCURACY * (cycles + 1) * run.policy.quantity
    assert_near("reorder_point", solution["policy"]["reorder_point"], expected, tolerance)


def _check_curve(problem, solution, run):
    times, policy = np.array(solution["curve"]["time"]), run.policy
    assert np.all(np.diff(times) >= 0), "the curve goes back in time"
    kinks = [0, policy.stop, policy.stockout, min(policy.restart, policy.cycle), policy.cycle]
    kinks += [t for t in problem.pattern.kinks if t < policy.cycle]
    for kink in kinks:
        assert np.abs(times - kink).min() <= 1e-9 * policy.cycle, f"the curve skips the kink at {kink}"
    assert_near("the curve's last time", times[-1], policy.cycle, 1e-12 * policy.cycle)
    tolerance = ACCURACY * max(policy.quantity, 1e-6)
    for time, stock in zip(times, solution["curve"]["stock"], strict=True):
        if not (stock == 0 and equal(time, policy.stockout)):
            assert_near(f"stock at {time}", stock, run.stock_at(time), tolerance)
