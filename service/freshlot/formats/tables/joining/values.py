"""Turn a table's distinct cells into values that need no more tidying."""

from collections.abc import Callable, Sequence
from typing import Any

from freshlot.formats.dates import DateError, DateRange, read_date_ranges
from freshlot.formats.shapes import Shape
from freshlot.formats.tables.cells import CellReader
from freshlot.formats.tables.delimited import check_encoding
from freshlot.formats.tables.joining.coded import Coded
from freshlot.formats.tables.joining.scanning import Cells
from freshlot.formats.tables.joining.scopes import DATES
from freshlot.formats.tables.marks import cell_readers, weigh_cells
from freshlot.formats.tables.numbers import DecimalMark, MarkEvidence
from freshlot.formats.tables.options import option_error
from freshlot.formats.tables.sheet import Sheet
from freshlot.formats.tables.units.conversion import Measure
from freshlot.formats.tidying import FALSE_AS_TEXT, tidy
from freshlot.formats.values import Unreadable
from freshlot_schemas.dates import DateOrder


def read_values(read: Sequence[Cells], sheet: Sheet, decimal: DecimalMark | None) -> list[Coded]:
    """For each column: None where it is empty, `Unreadable` where it is at fault, or a value or `Measure`."""
    evidence = [MarkEvidence() for _ in read]
    for cells, seen in zip(read, evidence, strict=True):
        written = [cell[0] for cell in cells.coded.values] if cells.column.unit_column else cells.coded.values
        check_encoding(sheet, zip(cells.first_rows, written, strict=True))
        weigh_cells(seen, cells.column, cells.first_rows, written)
    readers = cell_readers([cells.column for cells in read], evidence, sheet, decimal)
    return list(map(_read_column, read, readers))


def _read_column(cells: Cells, reader: CellReader) -> Coded:
    if cells.column.unit_column:
        values = [reader.read_in(*pair) for pair in cells.coded.values]
    else:
        values = reader.read_all(tuple(cells.coded.values))
    return Coded([tidied(reader.shape, value) for value in values], cells.coded.codes)


def tidied(shape: Shape, value: Any) -> Any:
    if value is None or isinstance(value, Measure) or (shape.kind == "text" and type(value) is str):
        return value
    clean, faults = tidy(shape, value)
    return Unreadable(faults[0].message) if faults else clean


def settle_dates(
    columns: dict[str, Coded], order: DateOrder | None, place: Callable[[str, int], str]
) -> tuple[dict[str, Coded], list[DateRange]]:
    """The columns with their dates in ISO's spelling, and all that they name.

    One export writes all its dates one way, so any of its columns may settle day against month. `place`
    says where a column's value of some index first stands.
    """
    texts = [_date_text(value) for column in columns.values() for value in column.values]
    faults: dict[str, str] = {}
    try:
        ranges = read_date_ranges(texts, order, faults)
    except DateError as error:
        indexes = [(name, at) for name, column in columns.items() for at in range(len(column.values))]
        raise option_error(DATES, f"{place(*indexes[error.index])}: {error}") from None
    known: dict[Any, Any] = {text: days and days.iso_text() for text, days in zip(texts, ranges, strict=True)}
    known |= {text: Unreadable(message) for text, message in faults.items()}

    def settled(value: Any) -> Any:
        return value if isinstance(value, Unreadable) else known[_date_text(value)]

    coded = {name: Coded(list(map(settled, column.values)), column.codes) for name, column in columns.items()}
    return coded, [days for days in ranges if days]


def _date_text(value: Any) -> str | None:
    return value if isinstance(value, str) and value not in FALSE_AS_TEXT else None
