"""Sales that are no guide to demand: zeros that cannot be chance, and spikes."""

import math
from typing import NamedTuple

import numpy as np

from freshlot.forecasting.days import WEEK, Days, Flags, Floats, Wholes, by_weekday, median, running_totals

_UNLIKELY = 7.0
"""A surprise is minus the log of a chance, so this is about one in a thousand."""

_NEARBY_DAYS = 28
_HALF_A_YEAR = 182
"""An item that has not sold for longer has stopped, however slow it was."""
_WEEKS_TO_CLOSE_A_WEEKDAY = 3
"""Christmas and New Year close the same weekday twice running."""
_COMMON_ZEROS = 0.05
_NEIGHBOURS = 15
_LONGEST_SPIKE = 2
"""Days. High sales that last longer are a new level."""
_SPIKE_SDS = 3.0
_LEAST_CV = 0.1
_SD_PER_MEDIAN_STEP = 1.05
"""Of normal noise, against the median step from one figure to the next."""


class Screened(NamedTuple):
    days: Days
    """Those that show demand, with spikes cut down."""
    open_weekdays: Flags
    silent_days: int
    """The days since the last sale, if they are too many to be chance."""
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
        return Screened(days, np.ones(WEEK, dtype=bool), 0, spike_days)

    # Demand that comes in lumps of the dispersion's size is 0 with a chance of exp(-mean / dispersion).
    # So this is the surprise of a day with no sale, for each unit of the level.
    levels, surprise = days.sold / pattern, pattern / _dispersion(days, unit)
    weekdays = days.weekdays
    open_weekdays = by_weekday(weekdays, _closed_days(weekdays, levels, surprise)) == 0
    was_closed = _closed_days(weekdays[::-1], levels[::-1], surprise[::-1])[::-1]
    has_opened = by_weekday(weekdays, sells) > 1  # One special opening is no new habit.
    is_open = open_weekdays[weekdays] & ~(was_closed & has_opened[weekdays])
    days = days.where(is_open)
    in_gap = _gaps(levels[is_open], surprise[is_open])
    silent_days = int(in_gap[np.flatnonzero(days.sold)[-1] :].sum())
    return Screened(days.where(~in_gap), open_weekdays, silent_days, spike_days)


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
    count = min(len(sizes), _NEIGHBOURS)
    starts = np.clip(np.arange(len(sizes)) - count // 2, 0, len(sizes) - count)
    nearby = np.sort(sizes[starts[:, None] + np.arange(count)])
    high = nearby[:, -1 - _LONGEST_SPIKE]
    cv = _SD_PER_MEDIAN_STEP * median(np.abs(np.diff(np.log(sizes))))
    return np.maximum(
        high * math.exp(_SPIKE_SDS * max(cv, _LEAST_CV)), high + _SPIKE_SDS * np.sqrt(unit * high)
    )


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
    return float(max(variance / sold.mean(), unit, _LEAST_CV**2 * sold.mean()))


def _closed_days(weekdays: Wholes, levels: Floats, surprise: Floats) -> Flags:
    """The days since their weekday last sold, if that is some weeks ago or never, while the others did."""
    last_sale = np.full(WEEK, -1)
    np.maximum.at(last_sale, weekdays[levels > 0], np.flatnonzero(levels))
    is_silent = np.arange(len(levels)) > last_sale[weekdays]
    silent, totals = np.flatnonzero(is_silent), running_totals(levels)
    # A day is evidence only with sales on both sides, or a holiday would close every weekday.
    before = totals[silent] - totals[np.maximum(silent - WEEK, 0)]
    after = totals[np.minimum(silent + WEEK + 1, len(levels))] - totals[silent]
    nearby = np.where((before > 0) & (after > 0), (before + after) / (2 * WEEK), 0.0)
    weeks = by_weekday(weekdays[silent], np.sign(nearby))
    is_lasting = (weeks >= _WEEKS_TO_CLOSE_A_WEEKDAY) | (last_sale < 0)
    surprises = np.minimum(nearby * surprise[silent], _most_surprise(levels[~is_silent]))
    is_closed = is_lasting & (by_weekday(weekdays[silent], surprises) > _UNLIKELY)
    return is_silent & is_closed[weekdays]


def _gaps(levels: Floats, surprise: Floats) -> Flags:
    """The runs of zeros that are too long to be chance, at the lower of the levels on their two sides."""
    is_zero = levels == 0
    edges = np.flatnonzero(np.diff(is_zero, prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2]
    totals, surprises = running_totals(levels), running_totals(surprise)

    def mean_level(first: Wholes, stop: Wholes) -> Floats:
        days = stop - first
        return np.where(days > 0, (totals[stop] - totals[first]) / np.maximum(days, 1), np.inf)

    level = np.minimum(
        mean_level(np.maximum(starts - _NEARBY_DAYS, 0), starts),
        mean_level(stops, np.minimum(stops + _NEARBY_DAYS, len(levels))),
    )
    of_runs = level * (surprises[stops] - surprises[starts])
    of_runs = np.minimum(of_runs, _most_surprise(levels) * (stops - starts))
    # A level that rests on few sales may itself be wrong, so a silence surprises less.
    lumps = levels @ surprise
    is_gap = lumps * np.log1p(of_runs / lumps) > _UNLIKELY
    in_gap = np.zeros(len(levels), dtype=bool)
    in_gap[is_zero] = np.repeat(
        is_gap | ((stops == len(levels)) & (stops - starts > _HALF_A_YEAR)), stops - starts
    )
    return in_gap


def _most_surprise(levels: Floats) -> float:
    """Of one day with no sale. Where a zero often follows a sale, that is better evidence than a formula."""
    sells = levels > 0
    sales, stops = np.count_nonzero(sells), np.count_nonzero(sells[:-1] & ~sells[1:])
    return -math.log(stops / (sales + 2)) if stops - 1 > _COMMON_ZEROS * sales else math.inf
