"""How a law is searched. This base serves any law whose fields are a `scale` or a `rate`, and shapes."""

import math
from dataclasses import dataclass, field, fields
from itertools import product
from typing import ClassVar

import numpy as np

from freshlot.fitting.lifetime.records import Records
from freshlot.fitting.lifetime.search import Axis, descend, settle, to_limits
from freshlot.fitting.shared import CannotFit, Floats, Parameters, warning
from freshlot.lifetimes.arrays import SmoothLaw
from freshlot_schemas.solution import SolutionWarning

FRESH = "fresh_period"
UNSETTLED = (
    "The records do not settle this law's parameters: other values fit as well or better, without end. "
    "Add records at other ages, or use a simpler law."
)

_LOG_TIME = Axis(-60, 60, (-6, -3, -1, 0, 1, 3, 6))
_LOG_SHAPE = Axis(-14, 14, (-3, -1.5, 0, 1.5, 3, 6))
_FRESH_STARTS = (0.0, 0.5, 0.9, 0.99)
_JUST_UNDER_ONE = 1 - 1e-10
_ROUGH, _ON_SKETCH, _ON_ALL = (0.3, 1e-4), (0.05, 1e-8), (1e-3, 1e-6)
"""The first simplex's size, and the precision, at each stage of a search."""


@dataclass
class Estimate:
    """A maximum of the likelihood, and what may be said about it."""

    point: Floats
    warnings: list[SolutionWarning] = field(default_factory=list)
    irregular: str = ""
    """Why no parameter has an interval."""
    is_on_limit: bool = False
    """The likelihood is known not to be a bowl here, so its curvature says nothing."""
    fresh_is_pinned: bool = False
    """The fresh period is the first spoilage itself, which leaves the other intervals valid."""


class Family:
    """A point's coordinates have no unit. Where the fresh period is fitted it is the last of them, as a
    share of the age of the first spoilage."""

    always_fits_fresh_period: ClassVar[bool] = False
    is_kept_when_flat: ClassVar[bool] = False
    """Whether the curve can be well settled while its parameters are not."""

    def __init__(self, law: type[SmoothLaw], records: Records, fresh_period: float | None) -> None:
        """A `fresh_period` of None is fitted."""
        self._law = law
        self.records = records
        self._unit_term = float(records.exact.count.sum() * np.log(records.typical_age))
        self.given_fresh_period = None if self.always_fits_fresh_period else fresh_period
        self.fits_fresh_period = self.given_fresh_period is None
        self.own_names = [one.name for one in fields(law) if one.name != FRESH]
        self.names = [*self.own_names, *([FRESH] if self.fits_fresh_period else [])]
        """The parameters that are estimated."""
        self.axes = self.own_axes()
        self.opens_at_once = self._has_density_at_age_zero()
        if self.fits_fresh_period:
            self.axes.append(self.fresh_axis())

    def own_axes(self) -> list[Axis]:
        return [_LOG_TIME if name in ("scale", "rate") else _LOG_SHAPE for name in self.own_names]

    def own_parameters(self, point: Floats, fresh_period: float) -> Parameters:
        # Counted from the fresh period, so that moving it leaves the bulk of the law in place.
        unit = max(self.records.typical_age - fresh_period, self.records.typical_age * 1e-9)
        units = {"scale": unit, "rate": 1 / unit}
        return {name: units.get(name, 1) * np.exp(point[at]) for at, name in enumerate(self.own_names)}

    def linked(self, name: str, value: float) -> float:
        """A parameter on the scale on which its estimate is closest to normal."""
        return value if name == FRESH else np.log(value)

    def unlinked(self, name: str, value: float) -> float:
        return np.clip(value, 0, self.records.first_spoiled) if name == FRESH else np.exp(value)

    def fresh_axis(self) -> Axis:
        return Axis(0.0, 1.0 if self.opens_at_once else _JUST_UNDER_ONE, _FRESH_STARTS)

    def parameters(self, point: Floats) -> Parameters:
        fresh = self.given_fresh_period
        if fresh is None:
            fresh = point[-1] * self.records.first_spoiled
        return {FRESH: fresh, **self.own_parameters(point, fresh)}

    def law(self, parameters: Parameters) -> SmoothLaw:
        return self._law(**parameters)

    def loss(self, point: Floats) -> float:
        return self._loss(self.records, point)

    def sketch_loss(self, point: Floats) -> float:
        return self._loss(self.records.sketch, point)

    def estimate(self) -> Estimate:
        return self.judged(self.best_maximum())

    def starts(self) -> list[Floats]:
        """The best point of a grid, for each fresh period that is tried."""
        grid = list(product(*(axis.starts for axis in self.own_axes())))
        endings = [(share,) for share in self.axes[-1].starts] if self.fits_fresh_period else [()]
        return [min((np.array([*own, *end]) for own in grid), key=self.sketch_loss) for end in endings]

    def best_maximum(self) -> Floats:
        """The highest maximum that is no spike. Basins are found on the sketch, and one is followed down."""
        loss, axes = self.sketch_loss, self.axes
        starts = [start for start in self.starts() if loss(start) < np.inf]
        found = [to_limits(loss, descend(loss, start, axes, *_ROUGH), axes) for start in starts]
        reason = UNSETTLED
        for rough in sorted(found, key=lambda point: (self.is_last_resort(point), loss(point))):
            point: Floats | None = rough
            if not self.spike_at(rough):
                point = settle(loss, rough, axes, *_ON_SKETCH)
                if point is not None and self.records.sketch is not self.records:
                    point = settle(self.loss, point, axes, *_ON_ALL)
            if point is not None and not (reason := self.spike_at(point)):
                return point
        raise CannotFit(reason or UNSETTLED)

    def is_last_resort(self, point: Floats) -> bool:
        """Whether any true maximum is to be preferred, even a lower one."""
        return False

    def spike_at(self, point: Floats) -> str:
        """Why a point is no estimate, if the likelihood grows without bound there."""
        if self.fits_fresh_period and not self.opens_at_once and point[-1] >= _JUST_UNDER_ONE:
            return (
                "The likelihood keeps growing as the fresh period nears the first spoilage, so it has no "
                "maximum. Give fresh_period instead of fitting it."
            )
        return ""

    def judged(self, point: Floats) -> Estimate:
        """Refuse a point at a limit of the search, and say what a limit of the fresh period means."""
        if any(value in axis[:2] for value, axis in zip(point, self.own_axes(), strict=False)):
            raise CannotFit(UNSETTLED)
        return self.with_fresh_period_judged(Estimate(point))

    def with_fresh_period_judged(self, estimate: Estimate) -> Estimate:
        if not self.fits_fresh_period:
            return estimate
        share = estimate.point[-1]
        if share == self.axes[-1].low:
            estimate.irregular, estimate.is_on_limit = "fresh_period lies at its lower limit.", True
            estimate.warnings.append(warning("at_boundary", "The records show no fresh period."))
        elif share == 1:
            estimate.fresh_is_pinned = True
            message = (
                "fresh_period is the age of the first spoilage, its upper limit. The truth is a little less."
            )
            estimate.warnings.append(warning("at_boundary", message))
        elif not self.opens_at_once and self._sets_in_abruptly(estimate.point):
            estimate.irregular = (
                "Spoilage sets in too abruptly after a fitted fresh period (the shape is too small) "
                "for the estimates to be normal. Give fresh_period to get intervals."
            )
        return estimate

    def _loss(self, records: Records, point: Floats) -> float:
        """Per spoiled unit and free of the time unit, so that tolerances hold for any records."""
        return -(records.log_likelihood(self.law(self.parameters(point))) + self._unit_term) / records.spoiled

    def _has_density_at_age_zero(self) -> bool:
        """Whether it is finite and above 0 whatever the parameters, as at these arbitrary ones."""
        law = self.law(dict.fromkeys([FRESH, *self.own_names], 0.5))
        return bool(np.isfinite(law.log_density_at_age(np.zeros(1))[0]))

    def _sets_in_abruptly(self, point: Floats) -> bool:
        """Whether the share spoiled grows no faster than age² (age, where no age is exact), which makes a
        threshold non-regular."""
        ages = self.records.typical_age * np.array([1e-9, 1e-9 * math.e])
        early, later = self.law(self.parameters(point)).log_density_at_age(ages)
        return bool(later - early + 1 <= (2 if len(self.records.exact) else 1))
