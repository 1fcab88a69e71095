"""From the engine's arrays to one solution, or one error, for each item."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TypeVar

import numpy as np

from freshlot.engine.arrays import Flags, Floats, Ints
from freshlot.engine.problem import Problem
from freshlot.engine.search.rules import Rule
from freshlot.engine.search.verdict import Status
from freshlot.engine.solve import Results, solve
from freshlot.errors import FreshlotError
from freshlot.models.columns import positions_by
from freshlot.models.model import Outcome, SolutionData
from freshlot.models.reporting.curves import stock_curve
from freshlot.models.reporting.failures import explain
from freshlot.models.reporting.warnings import add_warnings, warning
from freshlot_schemas.base import PaperRequest, Request

PaperT = TypeVar("PaperT", bound=PaperRequest)
Solver = Callable[[Sequence[PaperT], int], list[Outcome]]

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Report:
    """How a model presents the engine's answers."""

    model: str
    schema: type[Request]
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The model's own names for fields of `general` that an error may blame."""
    per_cycle: bool = False
    """Whether the objective is one cycle's cost, rather than a rate or a horizon's total."""

    def own_name(self, field: str) -> str | None:
        name = self.renamed.get(field, field)
        return name if name.partition(".")[0] in self.schema.model_fields else None


def solve_problem(problem: Problem, report: Report, curve_points: int) -> list[Outcome]:
    return outcomes_of(solve(problem), report, curve_points)


def outcomes_of(results: Results, report: Report, curve_points: int) -> list[Outcome]:
    problem, ledger, status = results.problem, results.ledger, results.status
    horizon = problem.horizon + problem.max_cycle_length
    every = np.arange(problem.size)
    scale = np.ones(problem.size)
    if not report.per_cycle:
        scale = np.where(horizon > 0, problem.weight(every, horizon), 1.0) / problem.weight(
            every, ledger.cycle
        )
    money = scale * np.array(
        [
            ledger.ordering,
            ledger.purchase,
            ledger.holding,
            ledger.deterioration,
            ledger.shortage,
            ledger.lost_sales,
        ]
    )
    total, revenue = scale * ledger.total, scale * ledger.revenue
    priced = (problem.price > 0) | problem.free_price
    ledger.surplus = np.where(ledger.surplus > _ROUNDING * ledger.quantity, ledger.surplus, 0.0)
    spoiled, discarded = _waste(results)
    table = np.array(
        [
            *(results.order_quantity, ledger.cycle, ledger.stockout, ledger.peak),
            np.where(priced, revenue - total, total),
            *money,
            total,
            *(ledger.sold + ledger.lost, ledger.sold, spoiled, discarded, ledger.backlogged, ledger.lost),
        ]
    )
    status[(status == Status.SOLVED) & ~np.isfinite(table).all(axis=0)] = Status.OUT_OF_RANGE
    # Rounding can leave −0.0 or −1e-17 in a figure that cannot be negative.
    table[5:] = np.maximum(table[5:], 0.0) + 0.0

    names = (
        ["cycle_cost"] * 4
        if report.per_cycle
        else ["cost_rate", "profit_rate", "horizon_cost", "horizon_profit"]
    )
    solutions = _plain_solutions(
        report.model, [names[kind] for kind in (priced + 2 * (horizon > 0)).tolist()], table
    )
    solved = status == Status.SOLVED
    _add_optional_fields(solutions, results, solved, priced, revenue)
    add_warnings(solutions, results, solved, priced)
    if curve_points:
        for item in solved.nonzero()[0].tolist():
            solutions[item]["curve"] = curve = stock_curve(results, item, curve_points)
            if not np.isfinite(curve["stock"]).all():
                status[item], solved[item] = Status.OUT_OF_RANGE, False
    outcomes: list[Outcome] = list(solutions)
    for item in (~solved).nonzero()[0].tolist():
        outcomes[item] = explain(problem, item, Status(status[item]), report.own_name)
    return outcomes


def _waste(results: Results) -> tuple[Floats, Floats]:
    """Units spoiled and discarded. A surplus decays like the rest until it is written off."""
    ledger = results.ledger
    if not ledger.surplus.any():
        return ledger.spoiled, ledger.surplus
    survival = np.exp(results.problem.log_survival(np.arange(len(ledger)), ledger.stockout))
    discarded = ledger.surplus * survival
    return ledger.spoiled + (ledger.surplus - discarded), discarded


def _plain_solutions(model: str, objectives: list[str], table: Floats) -> list[SolutionData]:
    return [
        {
            "model": model,
            "method": "exact",
            "policy": {
                "order_quantity": quantity,
                "cycle_length": cycle,
                "stockout_time": stockout,
                "max_stock": peak,
            },
            "objective": {"name": objective, "value": value},
            "costs": {
                "ordering": ordering,
                "purchase": purchase,
                "holding": holding,
                "deterioration": deterioration,
                "shortage": shortage,
                "lost_sales": lost_sales,
                "total": total,
            },
            "units": {
                "demand": demand,
                "sold": sold,
                "spoiled": spoiled,
                "discarded": discarded,
                "backlogged": backlogged,
                "lost": lost,
            },
            "warnings": [],
        }
        for (
            objective, quantity, cycle, stockout, peak, value,
            ordering, purchase, holding, deterioration, shortage, lost_sales, total,
            demand, sold, spoiled, discarded, backlogged, lost,
        ) in zip(objectives, *table.tolist(), strict=True)
    ]  # fmt: skip


def _add_optional_fields(
    solutions: list[SolutionData], results: Results, solved: Flags, priced: Flags, revenue: Floats
) -> None:
    problem, ledger = results.problem, results.ledger

    def add(section: str, name: str, where: Flags, values: Floats | Ints) -> None:
        at = (solved & where).nonzero()[0]
        for item, value in zip(at.tolist(), values[at].tolist(), strict=True):
            (solutions[item][section] if section else solutions[item])[name] = value

    if priced.any():
        add("policy", "price", priced, ledger.price + 0.0)
        add("", "revenue", priced, revenue + 0.0)
    for item in (solved & (problem.horizon > 0)).nonzero()[0].tolist():
        solutions[item]["policy"]["orders"] = round(problem.horizon[item] / ledger.cycle[item])
    add("policy", "mean_order_quantity", results.alternates, ledger.quantity)
    produces = problem.production_rate > 0
    if produces.any():
        add("policy", "production_stop_time", produces, ledger.stop)
        add("policy", "production_restart_time", produces & problem.shortages, ledger.restart)
        add("units", "opening_stock", produces, ledger.opening_stock)
    at = (solved & (results.rules > 0)).nonzero()[0]
    for item, rules in zip(at.tolist(), results.rules[at].tolist(), strict=True):
        solutions[item]["policy"]["limited_by"] = list(_rule_names(rules))


@cache
def _rule_names(rules: int) -> tuple[str, ...]:
    return tuple(str(rule.name).lower() for rule in Rule(rules))


def by_method(exact: Solver[PaperT], published: Solver[PaperT], difference: str | None) -> Solver[PaperT]:
    """A paper's solver. `difference` says how its own arithmetic departs from the exact answer."""

    def solver(requests: Sequence[PaperT], curve_points: int) -> list[Outcome]:
        methods = [request.method for request in requests]
        if "published" not in methods:
            return exact(requests, curve_points)
        outcomes: dict[int, Outcome] = {}
        for method, items in positions_by(methods).items():
            chosen = [requests[item] for item in items]
            found = exact(chosen, curve_points) if method == "exact" else published(chosen, curve_points)
            outcomes.update(zip(items.tolist(), found, strict=True))
            if method == "published":
                _mark_published(found, difference, curve_points)
        return [outcomes[item] for item in range(len(requests))]

    return solver


def _mark_published(outcomes: list[Outcome], difference: str | None, curve_points: int) -> None:
    for solution in outcomes:
        if isinstance(solution, FreshlotError):
            continue
        solution["method"] = "published"
        if difference:
            solution["warnings"].insert(
                0, warning("published_approximation", f"{difference} Act on method exact.")
            )
        if curve_points and "curve" not in solution:
            message = "This paper's arithmetic gives no stock curve that balances. Use method exact for one."
            solution["warnings"].append(warning("no_curve", message))


def bare_solution(model: str, policy: dict[str, float], cost_rate: float) -> Outcome:
    """The answer of a paper's own formula, which has no breakdown of costs or units."""
    if not np.isfinite([*policy.values(), cost_rate]).all():
        return FreshlotError(
            "out_of_range", "The paper's formula overflows for these inputs. Use method exact."
        )
    return {
        "model": model,
        "method": "published",
        "policy": policy,
        "objective": {"name": "cost_rate", "value": cost_rate},
        "costs": {"total": cost_rate},
        "warnings": [],
    }
