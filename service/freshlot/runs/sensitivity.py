"""Solve an item's scenarios, and say what they show: changes, elasticities and percentiles."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from freshlot.errors import FreshlotError
from freshlot.models.model import Outcome, SolutionData
from freshlot.runs.items import solve_valid
from freshlot.runs.scenarios import Axis, Scenarios

Data = dict[str, Any]

STEP_PERCENT = 0.01
"""How far a parameter moves each way for its elasticity."""

# The two sides of a smooth response differ by some 1e-4; more than this is a kink or a jump.
_SIDES_AGREE = 0.05


class Study(NamedTuple):
    """A share of one item's sensitivity."""

    scenarios: Scenarios
    base: SolutionData
    probed: Sequence[Axis]
    """The parameters whose elasticity to find."""
    numbers: range
    """The scenarios to solve."""


class Findings(NamedTuple):
    scenarios: list[Data]
    elasticities: list[Data]


def elastic_axes(scenarios: Scenarios) -> list[Axis]:
    """Each varied parameter once. One that is 0 has no percent change, and so no elasticity."""
    return list({axis.name: axis for axis in scenarios.axes if axis.base}.values())


def run_studies(model: str, studies: Sequence[Study]) -> list[Findings]:
    """The findings of each study, from one call to the solver."""
    settings = [list(study.scenarios.settings(study.numbers)) for study in studies]
    requests = []
    for study, own in zip(studies, settings, strict=True):
        steps = [[axis.at_percent(step)] for axis in study.probed for step in (-STEP_PERCENT, STEP_PERCENT)]
        requests += [study.scenarios.request(changes) for changes in (*steps, *own)]
    outcomes = iter(solve_valid(model, requests))
    findings = []
    for study, own in zip(studies, settings, strict=True):
        slopes = [_elasticity(axis, study.base, *islice(outcomes, 2)) for axis in study.probed]
        scenarios = [
            _scenario([setting.as_change() for setting in changes], study.base, next(outcomes))
            for changes in own
        ]
        findings.append(Findings(scenarios, [slope for slope in slopes if slope]))
    return findings


def measures(scenarios: Iterable[Data]) -> Iterator[float]:
    """The objective and then the order quantity of each solved scenario."""
    for scenario in scenarios:
        if solution := scenario.get("solution"):
            yield from _measures(solution)


def conclusions(elasticities: Iterable[Data], sample: Sequence[float]) -> Data:
    """What follows the scenarios in an answer. `sample` holds the random design's `measures`."""
    found: Data = {"elasticities": sorted(elasticities, key=lambda entry: -abs(entry["objective"]))}
    if len(sample):
        columns = np.asarray(sample).reshape(-1, 2).T
        found["percentiles"] = {
            name: dict(zip(("p5", "p50", "p95"), np.percentile(column, (5, 50, 95)).tolist(), strict=True))
            for name, column in zip(("objective", "order_quantity"), columns, strict=True)
        }
    return found


def _scenario(changes: list[Data], base: SolutionData, outcome: Outcome) -> Data:
    if isinstance(outcome, FreshlotError):
        return {"changes": changes, "error": outcome.as_item_error()}
    scenario: Data = {"changes": changes, "solution": outcome}
    if outcome["objective"]["name"] == base["objective"]["name"]:
        percent = _percent_change(base["objective"]["value"], outcome["objective"]["value"])
        if math.isfinite(percent):
            scenario["objective_change_percent"] = percent
    return scenario


def _elasticity(axis: Axis, base: SolutionData, below: Outcome, above: Outcome) -> Data | None:
    """A central difference where the response is smooth, and one side at a bound, a kink or a jump."""
    sides = []
    for outcome, step in ((below, -STEP_PERCENT), (above, STEP_PERCENT)):
        if not isinstance(outcome, FreshlotError):
            pairs = zip(_measures(base), _measures(outcome), strict=True)
            slopes = [_percent_change(old, new) / step for old, new in pairs]
            if all(map(math.isfinite, slopes)):
                sides.append(slopes)
    if not sides:
        return None
    by_measure = list(zip(*sides, strict=True))
    if all(math.isclose(min(s), max(s), rel_tol=_SIDES_AGREE, abs_tol=_SIDES_AGREE) for s in by_measure):
        objective, quantity = (sum(slopes) / len(slopes) for slopes in by_measure)
    else:
        # A jump to the next pack would show as an elasticity of thousands.
        objective, quantity = min(sides, key=lambda slopes: sum(map(abs, slopes)))
    return {"parameter": axis.name, "objective": objective + 0.0, "order_quantity": quantity + 0.0}


def _measures(solution: SolutionData) -> tuple[float, float]:
    return solution["objective"]["value"], solution["policy"]["order_quantity"]


def _percent_change(old: float, new: float) -> float:
    """Of the old value's size, so that a smaller loss is a rise. From 0 to anything else is infinite."""
    if new == old:
        return 0.0
    return (new - old) / abs(old) * 100 if old else math.inf
