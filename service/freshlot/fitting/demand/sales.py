"""Sales records as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from freshlot.fitting.demand.periods import SAME, Clock, Periods
from freshlot.fitting.shared import Floats, Ints, refusal
from freshlot_schemas.fit import MAX_OBSERVATIONS, DemandFitRequest

_LEAST_RECORDS = 3
_MOST_PERIODS = 1e8
_SAMPLE_SIZE = 500


class _Rows(NamedTuple):
    """In order of time, which is still the records' own."""

    begin: Floats
    quantity: Floats
    price: Floats
    length: Floats


@dataclass(frozen=True)
class Sales:
    time: Floats
    """When each period began, counted from the first, in order."""
    length: Floats
    quantity: Floats
    price: Floats
    """All 1 where prices are not known or do not vary."""
    origin: float
    period: float
    """The usual length."""
    span: float
    """From the start of the first period to the end of the last."""
    mean_price: float
    missing: int
    """Periods with no record, unless they were counted as 0."""

    @classmethod
    def of(cls, request: DemandFitRequest, periods: Periods, chosen: Ints) -> Self:
        """From the records at the positions `chosen`."""
        records, period = [request.observations[at] for at in chosen.tolist()], periods.period
        quantity, price = np.array([(one.quantity, one.price or 0.0) for one in records]).T
        table = np.array([periods.begin[chosen], quantity, price, periods.length[chosen]])
        rows = _Rows(*table[:, np.lexsort(table[::-1])].copy())
        if not quantity.any():
            raise refusal(
                "Nothing was sold in these records, so they show no demand. Add periods with sales."
            )
        # Other items' records show how long this one could have sold.
        end = periods.end or float(np.max(periods.begin + periods.length))
        if not np.ptp(periods.begin) / period < _MOST_PERIODS or not (end - rows.begin[0]) / period < np.inf:
            raise refusal(f"The times span too many periods of {period:g}. Use one unit for both.", "period")
        rows = _added_up(rows) if request.add_up else rows
        rows = rows._replace(price=_varying(rows, periods.clock))
        gaps = _Gaps.of(rows, period, end)
        missing = int(gaps.periods.sum())
        if missing and request.missing_periods == "zero":
            rows, missing = _with_zeros(rows, gaps), 0
        check_enough(len(rows.begin))
        time, origin = rows.begin - rows.begin[0], float(rows.begin[0])
        span, mean_price = float(np.max(time + rows.length)), float(np.sum(rows.price / len(time)))
        return cls(time, rows.length, rows.quantity, rows.price, origin, period, span, mean_price, missing)

    @cached_property
    def edges(self) -> Floats | None:
        """Where periods begin and end, if each ends just as the next begins. That halves the integrals."""
        ends = self.time + self.length
        return np.r_[self.time, ends[-1]] if np.array_equal(ends[:-1], self.time[1:]) else None

    @cached_property
    def weight(self) -> Floats:
        """What makes the records' errors alike, as the variance of sales grows with the time they cover."""
        return np.sqrt(self.period / self.length)

    @cached_property
    def weighted_quantity(self) -> Floats:
        return self.quantity * self.weight

    @property
    def prices_vary(self) -> bool:
        return bool(np.ptp(self.price))

    @property
    def overlaps(self) -> bool:
        return bool(np.any(np.diff(self.time) < self.length[:-1] * (1 - SAME)))

    def sample(self) -> "Sales":
        """Few enough records to try many starting points on. Random, as a stride could follow the week."""
        if len(self.time) <= _SAMPLE_SIZE:
            return self
        at = np.sort(np.random.default_rng(0).choice(len(self.time), _SAMPLE_SIZE, replace=False))
        return replace(
            self, time=self.time[at], length=self.length[at], quantity=self.quantity[at], price=self.price[at]
        )


def check_enough(count: int) -> None:
    if count < _LEAST_RECORDS:
        raise refusal(
            f"There is too little data: a fit needs at least {_LEAST_RECORDS} periods, and there are "
            f"{count}. Add records."
        )


def _added_up(rows: _Rows) -> _Rows:
    """One row for each period, at the mean price of what it sold."""
    begin, first = np.unique(rows.begin, return_index=True)
    known = np.where(rows.price > 0, rows.quantity, 0.0)
    sold, takings = np.add.reduceat(known, first), np.add.reduceat(known * rows.price, first)
    price = np.where(sold > 0, takings / sold, np.maximum.reduceat(rows.price, first))
    return _Rows(begin, np.add.reduceat(rows.quantity, first), price, np.maximum.reduceat(rows.length, first))


class _Gaps(NamedTuple):
    """The time with no record after each row, and how many periods that makes."""

    begin: Floats
    length: Floats
    periods: Ints

    @classmethod
    def of(cls, rows: _Rows, period: float, end: float) -> Self:
        begin = np.maximum.accumulate(rows.begin + rows.length)
        length = np.maximum(np.r_[rows.begin[1:], end] - begin, 0.0)
        # Less than half a period is slack, as where months are given as 30 days.
        return cls(begin, length, np.minimum(np.rint(length / period), _MOST_PERIODS).astype(np.intp))


def _with_zeros(rows: _Rows, gaps: _Gaps) -> _Rows:
    """Each missing period sold nothing, at the price that was last asked."""
    if (missing := gaps.periods.sum()) > MAX_OBSERVATIONS:
        raise refusal(
            f"{missing:,} periods are missing, and at most {MAX_OBSERVATIONS:,} can be counted as 0. Check "
            "period, and the first and last records' times.",
            "missing_periods",
        )
    before = np.repeat(np.arange(len(rows.begin)), gaps.periods)
    place = np.arange(missing) - np.searchsorted(before, before)
    length = gaps.length[before] / gaps.periods[before]
    zeros = _Rows(gaps.begin[before] + place * length, np.zeros(missing), rows.price[before], length)
    return _Rows(*(np.insert(own, before + 1, added) for own, added in zip(rows, zeros, strict=True)))


def _varying(rows: _Rows, clock: Clock) -> Floats:
    known = rows.price[rows.price > 0]
    if not len(known) or np.ptp(known) <= SAME * known[0]:
        return np.ones(len(rows.price))
    if len(known) < len(rows.price):
        raise refusal(
            f"Prices vary, and the record at {clock.name_of(rows.begin[rows.price.argmin()])} has none. Give "
            "the price that was asked in every period, even one with no sales, or leave out all prices."
        )
    return rows.price
