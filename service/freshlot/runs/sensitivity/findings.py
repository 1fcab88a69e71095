"""Solve an item's scenarios, and say what they show: changes, elasticities and percentiles."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from freshlot.errors import FreshlotError, logged_bug
from freshlot.models.options import Options
from freshlot.models.solvable import Data, Outcome, Solvable
from freshlot.runs.sensitivity.scenarios import Axis, Scenarios, Setting

STEP_PERCENT = 0.01
"""How far a parameter moves each way for its elasticity, unless its `Movement` says otherwise."""

# The two sides of a smooth response differ by some 1e-4; more than this is a kink or a jump.
_SIDES_AGREE = 0.05


class Measured(NamedTuple):
    """An answer, with what sensitivity reads from it."""

    answer: Data
    objective_name: str
    figures: list[float]
    """The objective first."""


def measured(solvable: Solvable[Any], outcome: Outcome) -> Measured | FreshlotError:
    if isinstance(outcome, FreshlotError):
        return outcome
    try:
        objective = solvable.objective(outcome)
        figures = [objective.value, *[float(read(outcome)) for read in solvable.figures.values()]]
    except Exception as error:
        return logged_bug(error, "The figures of an answer could not be read.")
    return Measured(outcome, objective.name, figures)


@dataclass(frozen=True)
class Study:
    """The sensitivity of one item that has an answer."""

    solvable: Solvable[Any]
    options: Options
    scenarios: Scenarios
    base: Measured

    def solve(self, numbers: range) -> tuple[list[Data], list[float] | None]:
        """These scenarios and, in the random design, the figures of those that were solved, end to end."""
        scenarios: list[Data] = []
        sample: list[float] = []
        for settings in self.scenarios.settings(numbers):
            scenario: Data = {"changes": [setting.as_change() for setting in settings]}
            scenarios.append(scenario)
            outcome = self._outcome(settings)
            if isinstance(outcome, FreshlotError):
                scenario["error"] = outcome.as_item_error()
                continue
            scenario["solution"] = outcome.answer
            sample += outcome.figures
            percent = _percent_change(self.base.figures[0], outcome.figures[0])
            if outcome.objective_name == self.base.objective_name and math.isfinite(percent):
                scenario["objective_change_percent"] = percent
        return scenarios, sample if self.scenarios.is_random else None

    def elasticities(self, chosen: slice = slice(None)) -> list[Data]:
        return [found for axis in self.scenarios.elastic_axes[chosen] if (found := self._elasticity(axis))]

    def _outcome(self, settings: list[Setting]) -> Measured | FreshlotError:
        return measured(self.solvable, self.solvable.outcome(self.scenarios.request(settings), self.options))

    def _elasticity(self, axis: Axis) -> Data | None:
        """A central difference where the response is smooth, and one side at a bound, a kink or a jump."""
        step = axis.movement.step_percent or STEP_PERCENT
        sides = [slopes for percent in (-step, step) if (slopes := self._slopes(axis.at_percent(percent)))]
        if not sides:
            return None
        by_figure = list(zip(*sides, strict=True))
        is_long_step = axis.movement.is_whole or axis.movement.step_percent
        if is_long_step or all(_agree(min(slopes), max(slopes)) for slopes in by_figure):
            chosen = [sum(slopes) / len(slopes) for slopes in by_figure]
        else:
            # A jump to the next pack would show as an elasticity of thousands.
            chosen = min(sides, key=lambda slopes: sum(map(abs, slopes)))
        named = zip(_figure_names(self.solvable), chosen, strict=True)
        return {"parameter": axis.name, **{name: slope + 0.0 for name, slope in named}}

    def _slopes(self, setting: Setting) -> list[float] | None:
        """Each figure's percent change for each percent of this one."""
        outcome = self._outcome([setting])
        if isinstance(outcome, FreshlotError) or not setting.percent:
            return None
        pairs = zip(self.base.figures, outcome.figures, strict=True)
        slopes = [_percent_change(old, new) / setting.percent for old, new in pairs]
        return slopes if all(map(math.isfinite, slopes)) else None


def conclusions(solvable: Solvable[Any], elasticities: Iterable[Data], sample: Sequence[float]) -> Data:
    """What follows the scenarios in an answer. `sample` is as from `Study.solve`."""
    found: Data = {"elasticities": sorted(elasticities, key=lambda entry: -abs(entry["objective"]))}
    if len(sample):
        names = _figure_names(solvable)
        columns = np.asarray(sample).reshape(-1, len(names)).T
        found["percentiles"] = {
            name: dict(zip(("p5", "p50", "p95"), np.percentile(column, (5, 50, 95)).tolist(), strict=True))
            for name, column in zip(names, columns, strict=True)
        }
    return found


def _figure_names(solvable: Solvable[Any]) -> list[str]:
    return ["objective", *solvable.figures]


def _agree(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_SIDES_AGREE, abs_tol=_SIDES_AGREE)


def _percent_change(old: float, new: float) -> float:
    """Of the old value's size, so that a smaller loss is a rise. From 0 to anything else is infinite."""
    if new == old:
        return 0.0
    return (new - old) / abs(old) * 100 if old else math.inf
