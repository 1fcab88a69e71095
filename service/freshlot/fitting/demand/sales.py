"""Sales records as arrays."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from freshlot.fitting.shared import Floats, refusal
from freshlot_schemas.fit import DemandFitRequest

LEAST_RECORDS = 3

_SAME = 1e-6
_MOST_PERIODS = 1e8
_SAMPLE_SIZE = 500


@dataclass(frozen=True)
class Sales:
    time: Floats
    """When each period began, counted from the first, in order."""
    quantity: Floats
    price: Floats
    """All 1 where prices are not known or do not vary."""
    origin: float
    period: float
    span: float
    """From the start of the first period to the end of the last."""
    mean_price: float

    @classmethod
    def of(cls, request: DemandFitRequest) -> Self:
        if len(request.observations) < LEAST_RECORDS:
            raise refusal(
                f"There is too little data: a fit needs at least {LEAST_RECORDS} periods, and there are "
                f"{len(request.observations)}. Add records."
            )
        rows = sorted((one.time, one.quantity, one.price or 0.0) for one in request.observations)
        calendar, quantity, price = np.array(rows).T.copy()
        if not quantity.any():
            raise refusal(
                "Nothing was sold in these records, so they show no demand. Add periods with sales."
            )
        time = calendar - calendar[0]
        period = request.period or _step_of(calendar)
        if not time[-1] / period < _MOST_PERIODS or not np.isfinite(calendar[-1] + period):
            raise refusal(f"The times span too many periods of {period:g}. Use one unit for both.", "period")
        price = _varying(calendar, price)
        mean_price = float(np.sum(price / len(price)))
        return cls(time, quantity, price, float(calendar[0]), period, float(time[-1] + period), mean_price)

    @property
    def prices_vary(self) -> bool:
        return bool(np.ptp(self.price))

    @property
    def overlaps(self) -> bool:
        return bool(np.any(np.diff(self.time) < self.period * (1 - _SAME)))

    def sample(self) -> "Sales":
        """Few enough records to try many starting points on. Random, as a stride could follow the week."""
        if len(self.time) <= _SAMPLE_SIZE:
            return self
        at = np.sort(np.random.default_rng(0).choice(len(self.time), _SAMPLE_SIZE, replace=False))
        return replace(self, time=self.time[at], quantity=self.quantity[at], price=self.price[at])


def _step_of(times: Floats) -> float:
    """The least step between records, if every other is a multiple of it."""
    steps = np.diff(np.unique(times))
    if len(steps):
        multiples = steps / steps.min()
        if np.allclose(multiples, np.rint(multiples), rtol=_SAME, atol=0):
            return float(f"{steps.sum() / np.rint(multiples).sum():.12g}")
    raise refusal("The times are not evenly spaced. Give period, the time that each record covers.", "period")


def _varying(times: Floats, prices: Floats) -> Floats:
    known = prices[prices > 0]
    if not len(known) or np.ptp(known) <= _SAME * known[0]:
        return np.ones(len(prices))
    if len(known) < len(prices):
        raise refusal(
            f"Prices vary, and the record at time {times[prices.argmin()]:g} has none. Give the price that "
            "was asked in every period, even one with no sales, or leave out all prices."
        )
    return prices
