"""What the records say with no law assumed: the share still good, and a chi-square test against a law."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from freshlot.fitting.lifetime.records import Records, Spans, sums_at
from freshlot.fitting.shared import Floats, Ints
from freshlot.lifetimes.arrays import SmoothLaw
from freshlot_schemas.fit import ChiSquareTest

_LEAST_VARIANCE = 5.0
_LEAST_IN_CLASS = 10.0
_MAX_CLASSES = 50
_GRID_AGES = 60
_SELF_CONSISTENCY_ROUNDS = 3000


@dataclass
class LifeTable:
    """Steps from each recorded age to the next. The first holds what spoiled at age 0."""

    ages: Floats
    at_risk: Floats
    spoiled: Floats


def life_table(records: Records) -> LifeTable | None:
    """None where a span holds another record's age, so that nobody knows how many were at risk."""
    ages, spans = records.ages, records.spans
    if np.any(np.searchsorted(ages, records.between.high) - np.searchsorted(ages, records.between.low) > 1):
        return None
    is_good = np.isinf(spans.high)
    last_step = np.searchsorted(ages, np.where(is_good, spans.low, spans.high))
    leaving = sums_at(last_step, spans.count, len(ages))
    spoiled = sums_at(last_step, spans.count * ~is_good, len(ages))
    return LifeTable(ages, np.cumsum(leaving[::-1])[::-1], spoiled)


def observed_survival(records: Records) -> tuple[Floats, Floats]:
    """Ages and the share still good: Kaplan–Meier's estimate, or Turnbull's where spans overlap."""
    if table := life_table(records):
        return table.ages, np.cumprod(1 - table.spoiled / table.at_risk, dtype=np.float64)
    ages = records.ages[np.unique(np.linspace(0, len(records.ages) - 1, _GRID_AGES).round().astype(int))]
    # Cell i ends at ages[i], and one more cell lies beyond them all. Each span covers cells low to high.
    high = np.searchsorted(ages, records.spans.high)
    low = np.minimum(np.searchsorted(ages, records.spans.low, side="right"), high)
    cells = Spans.merged(
        low.astype(float), (high + 1).astype(float), records.spans.count / records.spans.count.sum()
    )
    first, beyond = cells.low.astype(int), cells.high.astype(int)
    mass = np.full(len(ages) + 1, 1 / (len(ages) + 1))
    for _ in range(_SELF_CONSISTENCY_ROUNDS):
        below = np.r_[0.0, np.cumsum(mass)]
        pull = cells.count / (below[beyond] - below[first])
        mass *= np.cumsum(sums_at(first, pull, len(below)) - sums_at(beyond, pull, len(below)))[:-1]
    return ages, 1 - np.cumsum(mass)[:-1]


def chi_square_test(records: Records, law: SmoothLaw, parameter_count: int) -> ChiSquareTest:
    """Σ (seen − expected)²/variance over classes of age, given the units at risk, so censoring is allowed."""
    table = life_table(records)
    if table is None or (len(records.exact) and len(records.between)):
        return ChiSquareTest(
            reason="The records mix exact ages with inspections, or their inspections overlap, so they "
            "cannot be counted in common classes of age."
        )
    hazard = -np.diff(law.log_survival(table.ages), prepend=0.0)
    if len(records.exact):
        expected = variance = table.at_risk * hazard
    else:
        chance = -np.expm1(-np.nan_to_num(hazard, nan=np.inf))
        expected, variance = table.at_risk * chance, table.at_risk * chance * (1 - chance)
    class_size = max(records.spoiled / min(2 * records.spoiled**0.4, _MAX_CLASSES), _LEAST_IN_CLASS)
    if records.exact.count.max(initial=0) > class_size / 2:
        return ChiSquareTest(
            reason="Many units share one exact age, so the ages look rounded. If they come from "
            "inspections, give last_good_age."
        )
    # Inspections are classes already, and are pooled only as far as the test needs.
    starts = _class_starts(variance, class_size if len(records.exact) else _LEAST_VARIANCE)
    freedom = len(starts) - parameter_count
    if freedom < 1:
        return ChiSquareTest(
            reason=f"The test needs {parameter_count + 1} classes of age with enough spoilage expected in "
            f"each, and the records fill {len(starts)}. Add records, or inspect more often."
        )
    misses = np.add.reduceat(table.spoiled - expected, starts)
    statistic = float(np.sum(misses**2 / np.add.reduceat(variance, starts)))
    if not np.isfinite(statistic):
        return ChiSquareTest(reason="The law leaves no unit good at an age that the records reach.")
    p_value = float(special.chdtrc(freedom, statistic))
    return ChiSquareTest(chi_square=statistic, degrees_of_freedom=freedom, p_value=p_value)


def _class_starts(variance: Floats, least: float) -> Ints:
    """The first step of each class that gathers at least `least`. What is left over joins the last."""
    starts, gathered = [0], 0.0
    for step, more in enumerate(variance.tolist(), 1):
        gathered += more
        if gathered >= least:
            starts.append(step)
            gathered = 0.0
    return np.array(starts[:-1], dtype=np.intp)
