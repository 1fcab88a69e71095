"""Make sure that the records are those of one item. The mean of milk and rye is the demand for neither."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special

from freshlot.fitting.demand.periods import Periods
from freshlot.fitting.shared import Floats, Ints, refusal
from freshlot.formats.shapes import fold, nearest
from freshlot.formats.values import excerpt, quote
from freshlot_schemas.fit import DemandFitRequest

Columns = Mapping[str, Sequence[str]]
"""A spreadsheet's ignored columns by heading, with a cell for each record."""

_ITEM_HEADING = re.compile(
    r"(items?|sku|product|produkt|article|artikel|material|part|stockcode|ean|gtin|upc|plu|barcode|matnr)"
    r"(id|no|nr|number|nummer|code|name|description|#)?"
)
_NAMES_QUOTED = 3
_NOT_BY_CHANCE = 1e-3
_ADD_UP = "To fit their total, as for single orders or shops, use add_up=true."


def records_of_one_item(request: DemandFitRequest, periods: Periods, ignored: Columns) -> Ints:
    """The positions of the records to fit, or a raised error that names what tells several items apart."""
    items = [(one.item or "").strip() for one in request.observations]
    chosen = _positions_of(request.item.strip(), items) if request.item else list(range(len(items)))
    if not request.add_up:
        # A heading cannot be both, so `item` names the field only where a column supplies it.
        columns = {**({"item": items} if any(items) else {}), **ignored}
        own = {heading: [cells[at] for at in chosen] for heading, cells in columns.items()}
        if not periods.clock.first_day:  # Numbered periods may repeat, and a row's own number names no item.
            own = {heading: cells for heading, cells in own.items() if not _numbers_rows(heading, cells)}
        _check_columns(periods.begin[chosen].tolist(), own, ignored)
        quantity = np.array([request.observations[at].quantity for at in chosen])
        _check_repeats(periods, periods.begin[chosen], quantity)
    return np.array(chosen)


def _positions_of(wanted: str, items: list[str]) -> list[int]:
    if not any(items):
        raise refusal("No record names its item. Give each an item, as with map=SKU:item.", "item")
    if wanted not in items:
        known = [name for name in dict.fromkeys(items) if name]
        guess = nearest(wanted, known[:1000])
        offer = f"Did you mean {excerpt(guess)}?" if guess else f"They are for {_listed(known)}."
        raise refusal(f"No record is for the item {quote(wanted)}. {offer}", "item")
    return [at for at, name in enumerate(items) if name == wanted]


def _numbers_rows(heading: str, cells: Sequence[str]) -> bool:
    return not _ITEM_HEADING.fullmatch(fold(heading)) and len(set(cells)) == len(cells)


def _check_columns(begin: list[float], columns: Columns, ignored: Columns) -> None:
    """Refuse where a column names several items, or parts records that are for the same period."""
    periods, suspects = len(set(begin)), []
    for heading, cells in columns.items():
        names_items = bool(_ITEM_HEADING.fullmatch(fold(heading)))
        if periods == len(begin) and not names_items:
            continue
        names = [name for name in dict.fromkeys(cells) if name]
        parted = len(set(zip(begin, cells, strict=True)))
        # Where no name comes twice, the column only numbers the rows.
        if len(names) > 1 and (parted > periods or (names_items and len(names) < len(cells))):
            suspects.append((not names_items, len(names) == len(cells), -parted, len(names), heading, names))
    if suspects:
        *_, heading, names = min(suspects)
        mapping = f"map={excerpt(heading)}:item and " if heading in ignored else ""
        raise refusal(
            f"These are the sales of several items, or parts of one item's: {quote(heading)} tells apart "
            f"{_listed(names)}. Fit one at a time, with {mapping}item={excerpt(names[0])}. {_ADD_UP}",
            excerpt(heading),
        )


def _check_repeats(periods: Periods, begin: Floats, quantity: Floats) -> None:
    """Numbered periods may be repeated, as by shops alike, so long as the repeats look like one item's."""
    times, counts = np.unique(begin, return_counts=True)
    if counts.max() > 1 and (periods.clock.first_day or _repeats_differ(begin, quantity)):
        raise refusal(
            f"{counts.max()} records are for the period at {periods.clock.name_of(times[counts.argmax()])}, "
            f"and their mean would be no item's demand. Send one item's records at a time. {_ADD_UP}"
        )


def _repeats_differ(begin: Floats, quantity: Floats) -> bool:
    """Whether each period's first, second, … records differ by more than chance: an analysis of variance."""
    order = np.argsort(begin, kind="stable")
    place = np.arange(len(begin)) - np.searchsorted(begin[order], begin[order])
    sold, sizes = quantity[order] / quantity.max(), np.bincount(place)
    means = np.bincount(place, sold) / sizes
    between, within = len(sizes) - 1, len(sold) - len(sizes)
    ratio = (sizes @ (means - sold.mean()) ** 2 / between) / (np.sum((sold - means[place]) ** 2) / within)
    return bool(np.ptp(sold) and special.fdtrc(between, within, ratio) < _NOT_BY_CHANCE)


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _NAMES_QUOTED:,} more" if len(names) > _NAMES_QUOTED else ""
    return ", ".join(map(quote, names[:_NAMES_QUOTED])) + more
