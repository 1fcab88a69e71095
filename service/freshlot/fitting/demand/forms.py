"""How each demand pattern is fitted in calendar time, and restated from a cycle's start."""

from typing import ClassVar, NamedTuple

import numpy as np

from freshlot.fitting.demand.sales import Sales
from freshlot.fitting.shared import Floats, Parameters

_NEGLIGIBLE_EXPONENT = 1e-100


class Bend(NamedTuple):
    """A coordinate with no unit on which sales depend other than linearly."""

    low: float
    high: float
    starts: tuple[float, ...]


class Form:
    """A pattern D(t) whose time 0 is the start of the records. This base is D = rate."""

    labels: ClassVar[dict[str, str]] = {"type": "constant"}
    linear: ClassVar[tuple[str, ...]] = ("rate",)
    """The fields to which sales are proportional."""

    def __init__(self, sales: Sales) -> None:
        self.span = sales.span
        self.period = sales.period

    def rate_at(self, fields: Parameters, time: float) -> float:
        return fields["rate"]

    def total_by(self, fields: Parameters, time: Floats) -> Floats:
        """The integral of D from 0 to each time."""
        return fields["rate"] * time

    def crossings(self, fields: Parameters, level: float) -> list[float]:
        """Times, or NaN, that include every smooth passage of D through `level`."""
        return []

    def bends(self) -> dict[str, Bend]:
        return {}

    def bent(self, coordinates: Parameters) -> Parameters:
        """The other fields, from the coordinates that `bends` names."""
        return {}

    def restated(self, fields: Parameters, start: float) -> Parameters:
        """The same demand, with `start` as time 0."""
        return fields

    def sold(self, fields: Parameters, sales: Sales) -> Floats:
        """The integral over each period."""
        if sales.edges is not None:
            return np.diff(self.total_by(fields, sales.edges))
        return self.total_by(fields, sales.time + sales.length) - self.total_by(fields, sales.time)


class QuadraticForm(Form):
    """D = rate + trend·t + curvature·t²."""

    labels: ClassVar[dict[str, str]] = {"type": "quadratic"}
    linear = ("rate", "trend", "curvature")

    def rate_at(self, fields: Parameters, time: float) -> float:
        return fields["rate"] + time * (fields["trend"] + time * fields["curvature"])

    def total_by(self, fields: Parameters, time: Floats) -> Floats:
        return time * (fields["rate"] + time * (fields["trend"] / 2 + time * (fields["curvature"] / 3)))

    def crossings(self, fields: Parameters, level: float) -> list[float]:
        gap, trend, curvature = fields["rate"] - level, fields["trend"], fields["curvature"]
        pivot = -(trend + np.copysign(np.sqrt(trend * trend - 4 * curvature * gap), trend)) / 2
        return [pivot / curvature, gap / pivot]

    def restated(self, fields: Parameters, start: float) -> Parameters:
        trend = fields["trend"] + 2 * fields["curvature"] * start
        return {**fields, "rate": self.rate_at(fields, start), "trend": trend}


class LinearRampForm(Form):
    """D = rate + growth·min(t, ramp_end)."""

    labels: ClassVar[dict[str, str]] = {"type": "ramp", "ramp_form": "linear"}
    linear: ClassVar[tuple[str, ...]] = ("rate", "growth")

    def rate_on_ramp(self, fields: Parameters, time: Floats) -> Floats:
        return fields["rate"] + fields["growth"] * time

    def total_on_ramp(self, fields: Parameters, time: Floats) -> Floats:
        return time * (fields["rate"] + time * (fields["growth"] / 2))

    def rate_at(self, fields: Parameters, time: float) -> float:
        return float(self.rate_on_ramp(fields, np.minimum(time, fields["ramp_end"])))

    def total_by(self, fields: Parameters, time: Floats) -> Floats:
        on_ramp = np.minimum(time, fields["ramp_end"])
        return self.total_on_ramp(fields, on_ramp) + self.rate_on_ramp(fields, on_ramp) * (time - on_ramp)

    def crossings(self, fields: Parameters, level: float) -> list[float]:
        return [np.divide(level - fields["rate"], fields["growth"])]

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
    """D = rate·exp(growth·min(t, ramp_end))."""

    labels: ClassVar[dict[str, str]] = {"type": "ramp", "ramp_form": "exponential"}
    linear = ("rate",)

    def rate_on_ramp(self, fields: Parameters, time: Floats) -> Floats:
        return fields["rate"] * np.exp(fields["growth"] * time)

    def total_on_ramp(self, fields: Parameters, time: Floats) -> Floats:
        exponent = fields["growth"] * time
        is_level = np.abs(exponent) < _NEGLIGIBLE_EXPONENT
        return fields["rate"] * np.where(is_level, time, np.expm1(exponent) / fields["growth"])

    def crossings(self, fields: Parameters, level: float) -> list[float]:
        return [np.log(np.divide(level, fields["rate"])) / fields["growth"]]

    def bends(self) -> dict[str, Bend]:
        return {**super().bends(), "growth": Bend(-30, 30, (-3, -1, -0.3, 0.3, 1, 3))}

    def bent(self, coordinates: Parameters) -> Parameters:
        ramp_end = super().bent(coordinates)["ramp_end"]
        return {"growth": coordinates["growth"] / ramp_end, "ramp_end": ramp_end}


class PowerForm(Form):
    """D = rate·(t/T)^(1/index − 1)/index.

    It stretches with its cycle T. The records are taken as one cycle, so it has no other start.
    """

    labels: ClassVar[dict[str, str]] = {"type": "power"}

    def rate_at(self, fields: Parameters, time: float) -> float:
        exponent = 1 / fields["index"]
        return fields["rate"] * exponent * np.power(time / self.span, exponent - 1)

    def total_by(self, fields: Parameters, time: Floats) -> Floats:
        return fields["rate"] * self.span * np.exp(1 / fields["index"] * np.log(time / self.span))

    def crossings(self, fields: Parameters, level: float) -> list[float]:
        exponent = 1 / fields["index"]
        return [self.span * np.exp(np.log(np.divide(level, fields["rate"] * exponent)) / (exponent - 1))]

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
