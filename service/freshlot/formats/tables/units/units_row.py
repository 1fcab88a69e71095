"""The row under a header that only names units, and a column of units that nobody asked to read."""

import re
from collections.abc import Sequence
from contextlib import suppress

from freshlot.formats.shapes import dotted, fold
from freshlot.formats.tables.columns import Column, Heading
from freshlot.formats.tables.numbers import readings, split_unit
from freshlot.formats.tables.sheet import UNCALCULATED, Row, column_letter, text_at
from freshlot.formats.tables.units.unit import (
    UnitError,
    is_unit_word,
    names_time,
    read_unit,
    read_unit_cell,
    words_of,
)
from freshlot.formats.units import time_unit_named
from freshlot.formats.values import excerpt
from freshlot_schemas.time_units import TIME_FIELDS

_NO_UNIT = re.compile(rf"#.+|n/?a|nan|-?inf.*|null|=.*|{re.escape(UNCALCULATED)}", re.IGNORECASE | re.DOTALL)
_NO_UNIT_OR_DIGITS = re.compile(rf"{_NO_UNIT.pattern}|.*[0-9].*", _NO_UNIT.flags)
_DIGITS_IN_A_UNIT = re.compile(r"(?:1/|per |pro |000|'000).*", re.IGNORECASE)
_HEADING_OF_UNITS = re.compile(
    r"^(?:per|period|basis|(?:time )?units?|uom)$|\bperiod ind|(?:life|time|demand|sales) (?:unit|uom|basis)",
    re.IGNORECASE,
)
_MAYBE_NO_UNIT = re.compile(r".|.*ly|mon?\.?", re.IGNORECASE)
_LABELS = frozenset({"", "#", "unit", "units", "uom", "einheit", "text", "id", "no"})


def is_units_row(row: Row, columns: Sequence[Column]) -> bool:
    """Whether a row has words wherever numbers belong, and is no item with some cells mistyped."""
    # A heading that is merged downwards stands in this row too.
    texts = [(c, text) for c in columns if (text := text_at(row, c.position)) not in ("", c.heading)]
    stated = [text for column, text in texts if column.shape.holds_numbers]
    if any(map(_is_number, stated)):
        return False
    clear_units = sum(
        any(map(is_unit_word, words_of(text))) for text in stated if not _NO_UNIT.fullmatch(text)
    )
    if not all(column.shape.holds_numbers or fold(text.strip("():")) in _LABELS for column, text in texts):
        return clear_units > 1 or _names_a_time(row, columns)
    return clear_units > 0 or (len(texts) > 1 and not any(map(_NO_UNIT_OR_DIGITS.fullmatch, stated)))


def is_units_row_above(row: Row, columns: Sequence[Column]) -> bool:
    """Above a header it takes more, since "Frequency: weekly" may be part of a report's title."""
    numeric = {column.position for column in columns if column.shape.holds_numbers}
    others = [text_at(row, position) for position in range(len(row)) if position not in numeric]
    is_bare = all(fold(text.strip("():")) in _LABELS for text in others)
    return is_bare and is_units_row(row, columns) and _names_a_time(row, columns)


def _names_a_time(row: Row, columns: Sequence[Column]) -> bool:
    """Whether a column with time in it holds a unit of time here, and nothing else."""
    for column in columns:
        text = text_at(row, column.position)
        if column.dimension.power_of_time and len(text) > 1 and text != column.heading:
            with suppress(UnitError):
                if read_unit(text, column.dimension).any_time:
                    return True
    return False


def _is_number(text: str) -> bool:
    return not _DIGITS_IN_A_UNIT.fullmatch(text) and bool(readings(split_unit(text)[0]))


def check_is_no_late_units_row(row: Row, columns: Sequence[Column], row_number: int) -> None:
    """Failing only that row would leave the rows below it to be solved in the wrong units."""
    for column in columns if is_units_row(row, columns) else ():
        said = words_of(text_at(row, column.position))
        if column.dimension.power_of_time and any(map(names_time, said)):
            raise column.error(
                row_number,
                "Units are read only from the row under the first header. Put the rows from here on in a "
                "file of their own, or remove this row.",
            )


def with_units_of_row(columns: Sequence[Column], row: Row, row_number: int) -> list[Column]:
    stated = []
    for column in columns:
        text = text_at(row, column.position)
        if column.shape.holds_numbers and text != column.heading and not _NO_UNIT.fullmatch(text):
            try:
                column = column._replace(unit=column.unit.with_also(read_unit_cell(text, column.dimension)))
            except UnitError as error:
                raise column.error(row_number, error) from None
        stated.append(column)
    return stated


def check_no_units_are_ignored(
    columns: Sequence[Column], unread: Sequence[Heading], rows: Sequence[Row], row_number: int
) -> None:
    """Refuse to drop a column of `Weeks` and `Months` that stands next to a length of time or a rate.

    `unread` holds the columns that are kept, or that only `ignore=*` covers.
    """
    unstated = {
        column.position: column
        for column in columns
        if dotted(column.path) in TIME_FIELDS and not column.unit.any_time and not column.unit_column
    }
    for heading in unread:
        column = unstated.get(heading.position - 1) or unstated.get(heading.position + 1)
        if column and _holds_units_of_time(heading, rows):
            name = excerpt(heading.text) or column_letter(heading.position)
            group = TIME_FIELDS[dotted(column.path)].group
            raise column.error(
                row_number,
                f"Its unit seems to stand in {heading.label}. Use map={name}:time_units.{group} if so, and "
                f"ignore={name} if not.",
            )


def _holds_units_of_time(heading: Heading, rows: Sequence[Row]) -> bool:
    """`Weekly` may be a supplier's round, `Mon` a day and `M` a size, unless the heading promises units."""
    texts = [text for row in rows if (text := text_at(row, heading.position))]
    promises_units = bool(_HEADING_OF_UNITS.search(heading.text.replace("_", " ")))
    units = [time_unit_named(text) for text in texts if promises_units or not _MAYBE_NO_UNIT.fullmatch(text)]
    return 2 * sum(map(bool, units)) > len(texts) and bool(set(units) - {"day", None})
