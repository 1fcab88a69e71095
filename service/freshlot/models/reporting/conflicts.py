"""Names the rules of an infeasible `general` item that contradict each other, with values that work."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from typing import NamedTuple

import numpy as np

from freshlot.engine.arrays import Floats, Ints
from freshlot.engine.costing.supply import Ledger
from freshlot.engine.problem import Problem
from freshlot.engine.search.verdict import Status
from freshlot.engine.solve import solve
from freshlot.errors import Fault, FreshlotError
from freshlot.models.reporting.contradictions import Blame, plain_contradiction
from freshlot_schemas.general import General


class _Rule(NamedTuple):
    figure: str
    """The field of the ledger that the rule limits."""
    rounding: str = ROUND_HALF_EVEN
    lifted: float | None = None


_RULES = {
    "order_quantity": _Rule("quantity"),
    "cycle_length": _Rule("cycle"),
    "min_order_quantity": _Rule("quantity", ROUND_FLOOR),
    "max_order_quantity": _Rule("quantity", ROUND_CEILING),
    "order_multiple": _Rule("quantity"),
    "cycle_multiple": _Rule("cycle"),
    "horizon": _Rule("cycle"),
    "shelf_life": _Rule("stockout", ROUND_CEILING),
    # The peak of a production run is worked out only while some limit on it stands.
    "max_stock": _Rule("peak", ROUND_CEILING, 1e150),
    "price": _Rule("price"),
    "min_price": _Rule("price", ROUND_FLOOR),
    "max_price": _Rule("price", ROUND_CEILING),
    "production_rate": _Rule("cycle"),
}
_FIGURES = sorted({rule.figure for rule in _RULES.values()})

Build = Callable[[Sequence[General]], Problem]


class _Trial(NamedTuple):
    position: int
    field: str
    request: General


def name_conflicts(requests: Sequence[General], build: Build) -> list[FreshlotError]:
    plain = [plain_contradiction(request) for request in requests]
    found = iter(_blame_by_trial([r for r, blame in zip(requests, plain, strict=True) if not blame], build))
    return [_error(request, blame or next(found)) for request, blame in zip(requests, plain, strict=True)]


def _blame_by_trial(requests: Sequence[General], build: Build) -> list[Blame]:
    """A rule is part of the conflict if lifting it leaves some policy. The policy nearest to the rule
    gives a value for it, which is offered only after it has been seen to work."""
    trials = [
        _Trial(position, field, request.model_copy(update={field: rule.lifted}))
        for position, request in enumerate(requests)
        for field, rule in _RULES.items()
        if getattr(request, field) and not (field == "price" and not request.demand_responds_to_price())
    ]
    targets = [getattr(requests[trial.position], trial.field) for trial in trials]
    blamed: list[Blame] = [{} for _ in requests]
    offers = []
    for trial, target, figure in zip(trials, targets, _nearest_figures(trials, targets, build), strict=True):
        if figure is not None:
            blamed[trial.position][trial.field] = []
            for value in _offers(trial.field, target, figure, trial.request.order_multiple):
                offers.append(trial._replace(request=trial.request.model_copy(update={trial.field: value})))
    for offer, figure in zip(
        offers, _nearest_figures(offers, [1.0] * len(offers), build, any_policy=True), strict=True
    ):
        if figure is not None:
            blamed[offer.position][offer.field].append(getattr(offer.request, offer.field))
    return blamed


def _nearest_figures(
    trials: Sequence[_Trial], targets: Sequence[float], build: Build, *, any_policy: bool = False
) -> list[float | None]:
    """For each trial, its rule's figure in the policy that brings it nearest the target; None if none."""
    if not trials:
        return []
    kinds, wanted = (
        np.array([_FIGURES.index(_RULES[trial.field].figure) for trial in trials]),
        np.array(targets),
    )

    def figures(items: Ints, ledger: Ledger) -> Floats:
        chosen: Floats = np.choose(kinds[items], [getattr(ledger, name) for name in _FIGURES])
        return chosen

    def distance(items: Ints, ledger: Ledger) -> Floats:
        if any_policy:
            return np.ones(len(items))
        # Many policies tie; rounding keeps the search from chasing noise among them.
        return 1 + np.round(np.log(np.maximum(figures(items, ledger), 1e-300) / wanted[items]) ** 2, 10)

    results = solve(replace(build([trial.request for trial in trials]), goal=distance))
    found = figures(np.arange(len(trials)), results.ledger).tolist()
    return [
        figure if status == Status.SOLVED else None
        for figure, status in zip(found, results.status, strict=True)
    ]


def _offers(field: str, target: float, figure: float, pack: float | None) -> Iterator[float]:
    """Values worth trying for a field, rounded toward the side on which they work."""
    values = (
        [np.floor(target / figure) * figure, np.ceil(target / figure) * figure]
        if field == "horizon" and figure
        else [figure]
    )
    if field == "max_stock" and pack:
        values.append(np.ceil(figure / pack) * pack)
    if field != "production_rate":
        rounding = _RULES[field].rounding
        exact = Context(prec=13)
        shown = exact if rounding == ROUND_HALF_EVEN else Context(prec=6, rounding=rounding)
        usable = (exact.create_decimal(float(value)) for value in values if 0 < value < np.inf)
        yield from sorted({float(shown.create_decimal(value)) for value in usable} - {target})


def _error(request: General, blamed: Blame) -> FreshlotError:
    def stated(field: str) -> str:
        return f"{field} {getattr(request, field):.13g}"

    if not blamed:
        given = [field for field in _RULES if getattr(request, field)]
        rules = ", ".join(map(stated, given))
        detail = f"No policy keeps all of {rules}, and lifting just one is not enough. Relax several."
        return FreshlotError.blaming("infeasible", detail, *given)
    remedies = {
        field: f"set {field} to {' or '.join(f'{value:.13g}' for value in values)}"
        if values
        else f"change {field}"
        for field, values in blamed.items()
    }
    others = [field for field in _RULES if getattr(request, field) and field not in blamed]
    if len(blamed) > 1:
        setting = ", under the other rules" if others else ""
        cause = f"No policy keeps {' and '.join(map(stated, blamed))} together{setting}."
    else:
        setting = " and ".join(map(stated, others)) or "this demand and lifetime"
        cause = f"No policy keeps {stated(next(iter(blamed)))} with {setting}."
    if "production_rate" in blamed:
        backlog = " and clear the backlog by the end of the cycle" if request.allows_shortages() else ""
        cause += f" Under these rules production cannot keep up with demand{backlog}."
    forced, tied = {"order_multiple", "min_order_quantity"}, {"cycle_length", "cycle_multiple"}
    if forced & set(blamed) and tied & set(blamed) and not request.production_rate:
        cause += (
            " An excess is written off only if the cycle is the shelf life, or if cycle_length and "
            "order_quantity are both fixed."
        )
    faults = [Fault(field, f"{cause} To resolve it, {remedy}.") for field, remedy in remedies.items()]
    return FreshlotError("infeasible", f"{cause} To resolve it, {', or '.join(remedies.values())}.", faults)
