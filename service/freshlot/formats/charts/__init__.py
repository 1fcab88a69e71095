"""Answers as SVG. Matplotlib is large, so only the process that draws a chart imports it, and only then."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]


class SurvivalPlot(NamedTuple):
    observed_ages: Floats
    observed_shares: Floats
    ages: Floats
    curves: Sequence[tuple[str, float, Floats]]
    """Each law's name, its AIC and its S at `ages`, best first."""
    time_unit: str | None


def stock_chart(solution: dict[str, Any], fresh_period: float) -> bytes:
    """From a solution that holds a curve, and the time at which its stock starts to spoil."""
    from freshlot.formats.charts.stock import draw

    return draw(solution, fresh_period)


def tornado_chart(sensitivity: bytes) -> bytes:
    """From the JSON that `sensitivity` answers."""
    from freshlot.formats.charts.tornado import draw

    return draw(sensitivity)


def survival_chart(plot: SurvivalPlot) -> bytes:
    from freshlot.formats.charts.survival import draw

    return draw(plot)
