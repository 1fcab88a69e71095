"""Least squares for one form and one price response. Linear fields are solved for, and bends searched."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy import optimize

from freshlot.fitting.demand.forms import Bend, Form
from freshlot.fitting.demand.sales import Sales
from freshlot.fitting.shared import BEYOND_RANGE, CannotFit, Floats, Parameters, jacobian

SLOPE, ELASTICITY = "price_slope", "price_elasticity"

RESOLUTION = 1e-8
"""Misses below this share of the largest quantity are rounding, so that exact records have a likelihood."""

_ELASTICITY_BEND = Bend(-50, 50, (0.0, 2.0))
_STARTS_FOLLOWED = 3
_TOLERANCE = 1e-14
_LEAST_INDEPENDENCE = 1e-7
_UNSETTLED = (
    "The records do not settle its parameters. It needs more periods, sales that change over time, and for a "
    "price response, prices that do not simply follow time."
)


class Regression:
    def __init__(self, form: Form, response: str | None, sales: Sales) -> None:
        self.form, self.response, self.sales = form, response, sales
        self.linear = [*form.linear, *([SLOPE] if response == SLOPE else [])]
        self.bends = form.bends() | ({ELASTICITY: _ELASTICITY_BEND} if response == ELASTICITY else {})
        self.unit = float(sales.weighted_quantity.max())

    def columns(self, coordinates: Parameters, sales: Sales) -> Floats:
        """What one unit of each linear field sells in each period, weighted as the period's sales are."""
        fields = dict.fromkeys(self.form.linear, 0.0) | self.form.bent(coordinates)
        columns = [self.form.sold(fields | {name: 1.0}, sales) for name in self.form.linear]
        if self.response == SLOPE:
            columns.append(-sales.price * sales.length)
        matrix = np.stack([column * sales.weight for column in columns], 1)
        if self.response == ELASTICITY:
            matrix *= ((sales.price / sales.mean_price) ** -coordinates[ELASTICITY])[:, None]
        return matrix

    def at(self, coordinates: Parameters, sales: Sales) -> "Estimate":
        """The best linear fields for these bends."""
        columns = self.columns(coordinates, sales)
        sizes = np.abs(columns).max(axis=0)
        if not (np.isfinite(sizes).all() and sizes.all()):
            raise CannotFit(BEYOND_RANGE)
        columns /= sizes
        shares = sales.weighted_quantity / self.unit
        weights = np.linalg.lstsq(columns, shares)[0].astype(float)
        return Estimate(self, coordinates, weights, sizes, shares - columns @ weights)

    def estimate(self) -> "Estimate":
        if not self.bends:
            return self.at({}, self.sales)
        sample = self.sales.sample()
        grid = (
            dict(zip(self.bends, point, strict=True))
            for point in product(*(b.starts for b in self.bends.values()))
        )
        starts = sorted((self.at(point, sample) for point in grid), key=_variance)[:_STARTS_FOLLOWED]
        best = min((self._improved(start.coordinates, sample) for start in starts), key=_variance)
        best = self._improved(best.coordinates, self.sales)
        # A search only creeps up on a limit, so try the nearer one outright.
        for name, bend in self.bends.items():
            limit = min(bend[:2], key=lambda limit: abs(limit - best.coordinates[name]))
            if abs(limit - best.coordinates[name]) < (bend.high - bend.low) / 10:
                on_limit = self._improved(best.coordinates | {name: limit}, self.sales)
                best = on_limit if on_limit.variance <= best.variance * (1 + 1e-9) else best
        return best

    def free(self, coordinates: Parameters) -> list[str]:
        """The bends that are not on a limit."""
        return [name for name, bend in self.bends.items() if bend.low < coordinates[name] < bend.high]

    def _improved(self, start: Parameters, sales: Sales) -> "Estimate":
        free = self.free(start)

        def at(point: Floats) -> Estimate:
            return self.at(start | dict(zip(free, point, strict=True)), sales)

        point = np.array([start[name] for name in free])
        if free:
            bounds = np.array([self.bends[name][:2] for name in free]).T
            point = optimize.least_squares(
                lambda point: at(point).misses,
                point,
                bounds=bounds,
                xtol=1e-11,
                ftol=_TOLERANCE,
                gtol=_TOLERANCE,
                max_nfev=60,
            ).x
        return at(point)


def _variance(estimate: "Estimate") -> float:
    return estimate.variance


@dataclass
class Estimate:
    regression: Regression
    coordinates: Parameters
    weights: Floats
    """The linear fields, scaled to order 1 by `sizes` and the largest quantity."""
    sizes: Floats
    misses: Floats
    """As shares of the largest quantity."""

    @cached_property
    def variance(self) -> float:
        return max(float(np.mean(self.misses**2)), RESOLUTION**2)

    @cached_property
    def free(self) -> list[str]:
        return self.regression.free(self.coordinates)

    @property
    def point(self) -> Floats:
        """The weights, then the free bends."""
        return np.r_[self.weights, [self.coordinates[name] for name in self.free]]

    def fields(self, point: Floats) -> tuple[Parameters, Parameters]:
        """The pattern's fields in calendar time, and those of the price response."""
        regression = self.regression
        weights, coordinates = self._split(point)
        fields = dict(zip(regression.linear, weights / self.sizes * regression.unit, strict=True))
        known = fields | coordinates
        response = {regression.response: known[regression.response]} if regression.response else {}
        return {name: fields[name] for name in regression.form.linear} | regression.form.bent(
            coordinates
        ), response

    def covariance(self) -> Floats:
        """Of `point`. Raises where the records leave some combination of fields open."""

        def sold(point: Floats) -> Floats:
            weights, coordinates = self._split(point)
            return self.regression.columns(coordinates, self.regression.sales) @ (weights / self.sizes)

        slopes = jacobian(sold, self.point)
        if not np.isfinite(slopes).all():
            raise CannotFit(BEYOND_RANGE)
        _, singular, rotation = np.linalg.svd(slopes, full_matrices=False)
        if singular[-1] <= _LEAST_INDEPENDENCE * singular[0]:
            raise CannotFit(_UNSETTLED)
        count = len(self.misses)
        return (rotation.T / singular**2) @ rotation * self.variance * count / (count - len(singular))

    def _split(self, point: Floats) -> tuple[Floats, Parameters]:
        weights, bends = np.split(point, [len(self.weights)])
        return weights, self.coordinates | dict(zip(self.free, bends, strict=True))
