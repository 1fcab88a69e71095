"""How each of the engine's patterns is fitted in calendar time, and restated from a cycle's start."""

from typing import ClassVar, NamedTuple

import numpy as np

from freshlot.engine.arrays import Floats
from freshlot.engine.parts.patterns import Constant, ExponentialRamp, LinearRamp, Pattern, Power, Quadratic
from freshlot.fitting.demand.sales import Sales
from freshlot.fitting.shared import ONLY_ITEM, Parameters, single_part


class Bend(NamedTuple):
    """A coordinate with no unit on which sales depend other than linearly."""

    low: float
    high: float
    starts: tuple[float, ...]


class Form:
    """A pattern whose time 0 is the start of the records. This base is constant demand."""

    pattern: ClassVar[type[Pattern]] = Constant
    labels: ClassVar[dict[str, str]] = {"type": "constant"}
    linear: ClassVar[tuple[str, ...]] = ("rate",)
    """The fields to which sales are proportional."""

    def __init__(self, sales: Sales) -> None:
        self.span = sales.span
        self.period = sales.period

    def bends(self) -> dict[str, Bend]:
        return {}

    def bent(self, coordinates: Parameters) -> Parameters:
        """The other fields, from the coordinates that `bends` names."""
        return {}

    def restated(self, fields: Parameters, start: float) -> Parameters:
        """The same demand, with `start` as time 0."""
        return fields

    def rate_at(self, fields: Parameters, time: float) -> float:
        return single_part(self.pattern, fields).rate_at(ONLY_ITEM, np.array([time]), np.array([self.span]))[
            0
        ]

    def sold(self, fields: Parameters, time: Floats) -> Floats:
        """The integral over each period."""
        pattern, cycle = single_part(self.pattern, fields), np.array([self.span])
        return pattern.total_by(ONLY_ITEM, time + self.period, cycle) - pattern.total_by(
            ONLY_ITEM, time, cycle
        )


class QuadraticForm(Form):
    pattern = Quadratic
    labels: ClassVar[dict[str, str]] = {"type": "quadratic"}
    linear = ("rate", "trend", "curvature")

    def restated(self, fields: Parameters, start: float) -> Parameters:
        trend = fields["trend"] + 2 * fields["curvature"] * start
        return {**fields, "rate": self.rate_at(fields, start), "trend": trend}


class LinearRampForm(Form):
    pattern: ClassVar[type[Pattern]] = LinearRamp
    labels: ClassVar[dict[str, str]] = {"type": "ramp", "ramp_form": "linear"}
    linear: ClassVar[tuple[str, ...]] = ("rate", "growth")

    def bends(self) -> dict[str, Bend]:
        # A ramp within the first period would be one odd record, and no pattern.
        least = min(2 * self.period / self.span, 0.5)
        return {"ramp_end": Bend(least, 1.0, tuple(least + (1 - least) * np.linspace(0.02, 0.98, 24) ** 1.5))}

    def bent(self, coordinates: Parameters) -> Parameters:
        return {"ramp_end": coordinates["ramp_end"] * self.span}

    def restated(self, fields: Parameters, start: float) -> Parameters:
        return {
            **fields,
            "rate": self.rate_at(fields, start),
            "ramp_end": max(fields["ramp_end"] - start, 0.0),
        }


class ExponentialRampForm(LinearRampForm):
    pattern = ExponentialRamp
    labels: ClassVar[dict[str, str]] = {"type": "ramp", "ramp_form": "exponential"}
    linear = ("rate",)

    def bends(self) -> dict[str, Bend]:
        return {**super().bends(), "growth": Bend(-30, 30, (-3, -1, -0.3, 0.3, 1, 3))}

    def bent(self, coordinates: Parameters) -> Parameters:
        ramp_end = super().bent(coordinates)["ramp_end"]
        return {"growth": coordinates["growth"] / ramp_end, "ramp_end": ramp_end}


class PowerForm(Form):
    """A shape that stretches with its cycle. The records are taken as one cycle, so it has no other start."""

    pattern = Power
    labels: ClassVar[dict[str, str]] = {"type": "power"}

    def bends(self) -> dict[str, Bend]:
        return {"index": Bend(-5, 5, (-2, -1, 0, 1, 2))}

    def bent(self, coordinates: Parameters) -> Parameters:
        return {"index": np.exp(coordinates["index"])}


FORMS: dict[str, tuple[type[Form], ...]] = {
    "constant": (Form,),
    "quadratic": (QuadraticForm,),
    "ramp": (ExponentialRampForm, LinearRampForm),
    "power": (PowerForm,),
}
"""For each type, the forms of which the closest is reported."""
