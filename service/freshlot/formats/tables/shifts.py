"""Cells that have slipped to the right, as when `13,75` is written between commas with no quotes."""

import re
from collections.abc import Sequence
from itertools import pairwise

from freshlot.formats.tables.columns import Column
from freshlot.formats.tables.numbers import readings
from freshlot.formats.tables.sheet import Row, cell_text

_WHOLE_PART = re.compile(r"[-+$€£]? ?[0-9]+(?:[. ][0-9]{3})*")
_DECIMALS = re.compile(r"[0-9]+(?: ?[%€])?")


def usual_width(rows: Sequence[Row], width: int) -> int:
    """How many cells a row may have: more than the header only if all rows end in a delimiter."""
    longer = [len(row) for row in rows if len(row) > width]
    if any(len(row) == width for row in rows) or 2 * len(longer) <= len(rows):
        return width
    return min(longer)


def could_be_shifted(row: Row, columns: Sequence[Column]) -> bool:
    """Whether two cells of a row would make one number with a decimal comma."""
    numeric = {column.position for column in columns if column.is_numeric}
    return any(
        position in numeric and _WHOLE_PART.fullmatch(whole) and _DECIMALS.fullmatch(decimals)
        for position, (whole, decimals) in enumerate(pairwise(map(cell_text, row)))
    )


def looks_shifted(rows: Sequence[Row], columns: Sequence[Column], width: int) -> bool:
    """For rows that all end in a comma too many and could all be shifted: whether anything shows that.

    Several such rows are otherwise a writer's habit. One row alone shows no habit.
    """
    last = next((column for column in columns if column.position == width - 1), None)
    endings = [cell_text(row[width - 1]) for row in rows if len(row) >= width]
    numbers = [readings(text).get(".") for text in endings]
    # Each decimal comma takes two filled cells, so a row with more to spare than that was padded.
    if all(2 * (len(row) - width) > sum(map(bool, row)) for row in rows):
        return False
    if not all(numbers):
        return any(numbers) and len(rows) == 1
    if last and last.shape.kind == "text":
        return last.path != ("id",)
    is_usually_whole = (
        last and last.dimension.measures in ("time", "goods") and last.dimension.power_of_time >= 0
    )
    if is_usually_whole and any(number < 1 for number in numbers if number):
        return True
    cells = [
        cell_text(row[c.position]) for row in rows for c in columns if c.is_numeric and c.position < len(row)
    ]
    has_split_decimals = any(re.fullmatch("0[0-9]{1,2}", text) for text in cells)
    return has_split_decimals or (len(rows) == 1 and not (last and "." in endings[0]))
