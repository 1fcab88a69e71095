"""The oracle is only worth its verdicts if it finds the known optima and notices a policy that cheats."""

import numpy as np
import pytest
from scipy.integrate import quad

from tests.literature.reference import exact_rows, fault_rows
from tests.oracle.lifetimes import law_of
from tests.oracle.optimum import finite_run, sensible_run
from tests.oracle.papers import problem_of
from tests.oracle.problem import Policy, Problem
from tests.oracle.rules import orders_from_empty_shelf
from tests.oracle.search import best_run
from tests.oracle.simulation import Run, schedule


def known(row, path, default=None):
    return row.expect[path].expected if path in row.expect else default


def known_cycle(row):
    if "policy.cycle_length" in row.expect:
        return known(row, "policy.cycle_length")
    return (
        row.request.get("cycle_length") or known(row, "policy.order_quantity") / row.request["demand"]["rate"]
    )


@pytest.mark.parametrize("row", exact_rows(), ids=str)
def test_simulation_prices_the_known_optimum(row):
    problem, cycle = problem_of(row.model, row.request), known_cycle(row)
    stockout, quantity = known(row, "policy.stockout_time", cycle), known(row, "policy.order_quantity")
    policy = schedule(problem, cycle, stockout, known(row, "policy.price", problem.price))
    if stockout != problem.shelf_life:
        assert policy.quantity == pytest.approx(quantity, rel=1e-8)
    assert policy.stop == pytest.approx(known(row, "policy.production_stop_time", policy.stop), rel=1e-8)
    run = Run(problem, policy._replace(quantity=quantity))
    assert run.objective == pytest.approx(known(row, "objective.value"), rel=1e-8)


@pytest.mark.parametrize("row", exact_rows()[::3], ids=str)
def test_brute_force_finds_the_known_optimum(row):
    run = best_run(problem_of(row.model, row.request), known_cycle(row) / 700, known_cycle(row) * 300)
    assert run.objective == pytest.approx(known(row, "objective.value"), rel=1e-6)


@pytest.mark.parametrize("row", [row for row in fault_rows() if "objective.value" in row.expect], ids=str)
def test_brute_force_finds_the_known_optimum_at_the_edge_of_the_rules(row):
    problem = problem_of(row.model, row.request)
    run = sensible_run(problem) or finite_run(problem)
    assert run.objective == row.expect["objective.value"]
    assert run.policy.cycle == row.expect["policy.cycle_length"]


@pytest.mark.parametrize(
    "lifetime",
    [
        {"type": "exponential", "rate": 0.3},
        {"type": "weibull", "scale": 4, "shape": 0.6},
        {"type": "generalized_pareto", "scale": 4, "shape": -1},
        {"type": "lognormal", "scale": 4, "shape": 0.5},
        {"type": "gamma", "scale": 4, "shape": 0.7},
        {"type": "pareto_mixture", "fresh_period": 2, "shape_1": 1, "shape_2": 3, "mix_weight": 0.3},
        {"type": "table", "ages": [1, 5], "survival": [0.9, 0.4]},
    ],
    ids=lambda lifetime: lifetime["type"],
)
def test_hazard_and_survival_are_the_same_law(lifetime):
    law = law_of(lifetime)
    assert np.exp(-quad(law.hazard, 0, 3, points=[1])[0]) == pytest.approx(law.survival(3.0))


@pytest.mark.parametrize(
    ("rule", "quantity", "broken"),
    [
        ({}, 29.9999, "stock lasts until the stock-out"),
        ({"min_order_quantity": 31}, 31, "surplus"),
        ({"shelf_life": 3}, 31, "surplus"),
        ({"min_order_quantity": 31, "cycle_length": 3}, 31, "surplus"),
        ({"min_order_quantity": 31, "cycle_length": 3, "shelf_life": 6}, 31, "surplus"),
        ({"min_order_quantity": 31, "shelf_life": 4}, 31, "surplus"),
        ({"order_multiple": 7, "cycle_length": 3, "shelf_life": 5}, 31, "surplus"),
        ({"order_multiple": 7, "cycle_length": 3, "max_stock": 35.9}, 30, "max_stock"),
        ({"shelf_life": 2.9}, 30, "shelf_life"),
        ({"min_order_quantity": 31}, 30, "min_order_quantity"),
        ({"max_order_quantity": 29}, 30, "max_order_quantity"),
        ({"max_stock": 29}, 30, "max_stock"),
        ({"order_multiple": 7}, 30, "order_multiple"),
        ({"order_multiple": 7, "cycle_length": 3, "shelf_life": 3.5}, 30, "order_multiple"),
        ({"cycle_multiple": 2}, 30, "cycle_multiple"),
        ({"horizon": 10}, 30, "horizon"),
    ],
)
def test_a_broken_rule_is_noticed(rule, quantity, broken):
    run = Run(Problem(demand={"rate": 10}, **rule), Policy(cycle=3, stockout=3, price=0, quantity=quantity))
    assert run.broken_rules() == [broken]


@pytest.mark.parametrize(
    ("rule", "quantity"),
    [
        ({"min_order_quantity": 31, "cycle_length": 3, "shelf_life": 5.9}, 31),
        (
            {"order_multiple": 7, "horizon": 9, "lifetime": {"type": "table", "ages": [5], "survival": [1]}},
            35,
        ),
        ({"order_multiple": 7, "cycle_multiple": 3, "max_stock": 36}, 30),
    ],
)
def test_a_policy_at_the_edge_of_a_rule_is_allowed(rule, quantity):
    run = Run(Problem(demand={"rate": 10}, **rule), Policy(cycle=3, stockout=3, price=0, quantity=quantity))
    assert run.broken_rules() == []


def test_demand_that_recovers_does_not_hide_its_dip_below_zero():
    problem = Problem(demand={"type": "quadratic", "rate": 100, "trend": -5, "curvature": 0.05})
    assert Run(problem, schedule(problem, 1e7, 1e7, 0)).broken_rules() == ["demand is not negative"]


def test_each_order_is_the_fewest_packs_that_cover_the_need():
    assert list(orders_from_empty_shelf(need=16, pack=12, count=4)) == [(24, 8), (12, 4), (12, 0), (24, 8)]
