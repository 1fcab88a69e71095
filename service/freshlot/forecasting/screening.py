"""Sales that are no guide to demand: zeros that cannot be chance, and spikes."""

import math
from typing import NamedTuple

import numpy as np

from freshlot.forecasting.days import WEEK, Days, Flags, Floats, Wholes, by_weekday, median

UNLIKELY = 7.0
"""A surprise is minus the log of a chance, so this is about one in a thousand."""

_NEARBY_DAYS = 28
_WEEKS_TO_CLOSE_A_WEEKDAY = 3
"""Christmas and New Year close the same weekday twice running."""
_COMMON_ZEROS = 0.05
_NEIGHBOURS = np.arange(-7, 8)
_LONGEST_SPIKE = 2
"""Days. High sales that last longer are a new level."""
_SPIKE_SDS = 3.0
_SD_PER_MEDIAN_STEP = 1.05
"""Of normal noise, against the median step from one figure to the next."""


class Screened(NamedTuple):
    days: Days
    """Those that show demand, with spikes cut down."""
    open_weekdays: Flags
    gap_days: int
    """How many were left out as closed or out of stock, though nothing said so."""
    silent_days: int
    """How many of those come after the last sale."""
    spike_days: list[int]


def screen(days: Days, unit: float) -> Screened:
    """For days with at least one sale. `unit` is 1 for goods that are counted, and 0 for those weighed."""
    sells = days.sold > 0
    pattern = _rough_pattern(days.where(sells))[days.weekdays]
    levels = days.sold / pattern
    ceilings = np.zeros(len(levels))
    ceilings[sells] = _ceilings(levels[sells], unit / pattern[sells])
    is_spike = levels > ceilings
    days = Days(days.numbers, np.where(is_spike, ceilings * pattern, days.sold))
    spike_days = days.numbers[is_spike].tolist()
    if sells.all():
        return Screened(days, np.ones(WEEK, dtype=bool), 0, 0, spike_days)

    surprise = pattern / _dispersion(days, unit)
    open_weekdays = _open_weekdays(days, pattern, surprise)
    is_open = open_weekdays[days.weekdays]
    days = days.where(is_open)
    in_gap = _gaps(days.sold / pattern[is_open], surprise[is_open])
    silent_days = int(in_gap[np.flatnonzero(days.sold)[-1] :].sum())
    return Screened(days.where(~in_gap), open_weekdays, int(in_gap.sum()), silent_days, spike_days)


def _rough_pattern(selling: Days) -> Floats:
    """Weekday factors from medians, which neither a spike nor a closed day moves."""
    counts = np.bincount(selling.weekdays, minlength=WEEK)
    in_order = selling.sold[np.lexsort((selling.sold, selling.weekdays))]
    medians = in_order[np.minimum(counts.cumsum() - counts + (counts - 1) // 2, len(in_order) - 1)]
    return np.where(counts > _LONGEST_SPIKE, medians / median(selling.sold), 1.0)


def _ceilings(sizes: Floats, unit: Floats) -> Floats:
    """The most that each day with a sale can be trusted for: well above all but two of its neighbours.

    Days with no sale are no neighbours, so the lumps of a lumpy item are compared with each other.
    """
    if len(sizes) < WEEK:
        return sizes
    count = min(len(sizes), len(_NEIGHBOURS))
    starts = np.clip(np.arange(len(sizes)) + _NEIGHBOURS[0], 0, len(sizes) - count)
    nearby = np.sort(sizes[starts[:, None] + np.arange(count)])
    high = nearby[:, -1 - _LONGEST_SPIKE]
    cv = _SD_PER_MEDIAN_STEP * median(np.abs(np.diff(np.log(sizes))))
    return high + _SPIKE_SDS * np.maximum(max(cv, 0.1) * high, np.sqrt(unit * high))


def _dispersion(days: Days, unit: float) -> float:
    """Variance over mean, from the change in a week, on which level and weekday have little bearing."""
    sold = days.sold
    on_calendar = np.full(days.numbers[-1] - days.numbers[0] + 1, np.nan)
    on_calendar[days.numbers - days.numbers[0]] = sold
    changes = on_calendar[WEEK:] - on_calendar[:-WEEK]
    changes = changes[~np.isnan(changes)]
    if len(changes) < WEEK:
        changes = np.diff(sold)
    variance = changes @ changes / (2 * len(changes))
    return float(max(variance / sold.mean(), unit, 0.01 * sold.mean()))


def _open_weekdays(days: Days, pattern: Floats, surprise: Floats) -> Flags:
    """A weekday is closed if it has not sold for some weeks, or ever, while the others did."""
    weekdays, sells = days.weekdays, days.sold > 0
    selling = days.numbers[sells]
    last_sale = np.full(WEEK, days.numbers[0] - 1)
    np.maximum.at(last_sale, weekdays[sells], selling)
    is_silent = days.numbers > last_sale[weekdays]
    # What the days on both sides sold, so that weeks in which nothing did are no evidence.
    totals, at = np.append(0.0, np.cumsum(days.sold / pattern)), np.flatnonzero(is_silent)
    before, after = (
        totals[at] - totals[np.maximum(at - WEEK, 0)],
        totals[np.minimum(at + WEEK + 1, len(sells))] - totals[at],
    )
    nearby = np.where((before > 0) & (after > 0), (before + after) / (2 * WEEK), 0.0)
    weeks = by_weekday(weekdays[at], (nearby > 0).astype(float))
    is_lasting = (weeks >= _WEEKS_TO_CLOSE_A_WEEKDAY) | (last_sale < selling[0])
    return ~(is_lasting & (by_weekday(weekdays[at], nearby * surprise[at]) > UNLIKELY))


def _gaps(levels: Floats, surprise: Floats) -> Flags:
    """The runs of zeros that are too long to be chance. A day's `surprise` is per unit of the level.

    Demand that comes in lumps of the dispersion's size is 0 with a chance of exp(-mean / dispersion).
    """
    is_zero = levels == 0
    edges = np.flatnonzero(np.diff(is_zero, prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2]
    totals, surprises = (np.append(0.0, np.cumsum(figures)) for figures in (levels, surprise))

    def mean_level(first: Wholes, stop: Wholes) -> Floats:
        days = stop - first
        return np.where(days > 0, (totals[stop] - totals[first]) / np.maximum(days, 1), np.inf)

    level = np.minimum(
        mean_level(np.maximum(starts - _NEARBY_DAYS, 0), starts),
        mean_level(stops, np.minimum(stops + _NEARBY_DAYS, len(levels))),
    )
    of_runs = level * (surprises[stops] - surprises[starts])
    # Where a sale is often followed by a zero, that is better evidence than any formula.
    chance = (len(starts) - 1) / np.count_nonzero(levels)
    if chance > _COMMON_ZEROS or np.count_nonzero(levels) < WEEK:
        chance = len(starts) / (np.count_nonzero(levels) + 1)
        of_runs = np.minimum(of_runs, -math.log(chance) * (stops - starts))
    in_gap = np.zeros(len(levels), dtype=bool)
    in_gap[is_zero] = np.repeat(of_runs > UNLIKELY, stops - starts)
    return in_gap
