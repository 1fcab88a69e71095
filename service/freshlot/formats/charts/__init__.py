"""Answers as SVG. Matplotlib is large, so only the process that draws a chart imports it, and only then."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]

ObjectiveOf: TypeAlias = Callable[[dict[str, Any]], tuple[str, float, str | None]]
"""Reads from an answer its objective's name, its value, and the unit of time if that is a rate."""


class SurvivalPlot(NamedTuple):
    observed_ages: Floats
    observed_shares: Floats
    ages: Floats
    curves: Sequence[tuple[str, float, Floats]]
    """Each law's name, its AIC and its S at `ages`, best first."""
    time_unit: str | None


def tornado_chart(sensitivity: bytes, objective_of: ObjectiveOf) -> bytes:
    """From the JSON that `sensitivity` answers."""
    from freshlot.formats.charts.tornado import draw

    return draw(sensitivity, objective_of)


def survival_chart(plot: SurvivalPlot) -> bytes:
    from freshlot.formats.charts.survival import draw

    return draw(plot)
