"""How the rows of one table become objects. It pickles, so that workers can do this part."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import msgspec

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.shapes import Path, dotted
from freshlot.formats.tables.cells import CellReader
from freshlot.formats.tables.columns import Column
from freshlot.formats.tables.sheet import Cell, Formatted, cell_text
from freshlot.formats.values import Unreadable

Record = Sequence[Any]
"""A row as it is held: its number, a remark if it is misshapen, then its cells at `Columns.positions`."""

_DECODER = msgspec.json.Decoder(list[list[int | float | str | Formatted]])
_ROW_NUMBER, _REMARK, _FIRST_CELL = 0, 1, 2


def make_record(row_number: int, remark: str, cells: Sequence[Cell]) -> Record:
    return (row_number, remark, *cells)


def decode_records(text: bytes) -> Sequence[Record]:
    """From their JSON, joined by commas."""
    return _DECODER.decode(b"[%b]" % text)


def with_remark(record: Record, remark: str) -> Record:
    return make_record(row_number(record), remark, record[_FIRST_CELL:])


def cells_by_column(records: Sequence[Record]) -> list[tuple[Cell, ...]]:
    return list(zip(*records, strict=True))[_FIRST_CELL:]


def row_number(record: Record) -> int:
    number: int = record[_ROW_NUMBER]
    return number


def row_label(number: int, table: str = "") -> str:
    return f"{table}, row {number}" if table else f"Row {number}"


def remark_of(record: Record) -> str:
    remark: str = record[_REMARK]
    return remark


@dataclass(frozen=True)
class Layout:
    columns: list[Column]
    readers: list[CellReader]
    kept: Sequence[str] = ()
    """The names of the columns that are carried through, whose cells end each record."""

    def objects(self, records: Sequence[Record]) -> list[dict[str, Any]]:
        """Data for validation, with the fields that each row leaves empty left out."""
        objects: list[dict[str, Any]] = [{} for _ in records]
        for column, values in zip(self.columns, self._values_by_column(records), strict=bool(records)):
            name, is_flat = str(column.path[0]), len(column.path) == 1
            for data, value in zip(objects, values, strict=True):
                if value is None:
                    continue
                if is_flat:
                    data[name] = value
                else:
                    put(data, column.path, value)
        for data, record in zip(objects, records, strict=True):
            if record[_REMARK]:
                data[""] = Unreadable(record[_REMARK])
        return objects

    def _values_by_column(self, records: Sequence[Record]) -> Iterator[list[Any]]:
        by_column = cells_by_column(records)
        unit_columns = iter(by_column[len(self.columns) :])
        for column, reader, cells in zip(self.columns, self.readers, by_column, strict=False):
            if column.unit_column:
                yield list(map(reader.read_in, cells, next(unit_columns)))
            else:
                yield reader.read_all(cells)

    def kept_cells(self, record: Record) -> dict[str, str]:
        cells = record[len(record) - len(self.kept) :]
        return dict(zip(self.kept, map(cell_text, cells), strict=True))

    def locate(self, error: FreshlotError, record: Record, table: str = "") -> FreshlotError:
        """`error`, with the row and the columns that it concerns, and the table if there are several."""
        row = row_label(row_number(record), table)
        if record[_REMARK]:
            return FreshlotError("invalid_request", f"{row}: {record[_REMARK]}")
        places = [f"{row}{self.column_label(fault.field)}" for fault in error.errors]
        faults = [
            Fault(f.field, f"{place}: {f.message}") for f, place in zip(error.errors, places, strict=True)
        ]
        return FreshlotError(error.code, f"{places[0] if len(places) == 1 else row}: {error.detail}", faults)

    def column_label(self, field: str) -> str:
        for column in self.columns:
            own = dotted(column.path)
            if f"{field}.".startswith(f"{own}.") or own.startswith(f"{field}."):
                units = f" with {column.unit_column.label}" if column.unit_column else ""
                return f", {column.label}{units}"
        return ""


def put(data: Any, path: Path, value: Any) -> None:
    """Set a nested value, making the objects and list entries on the way to it."""
    for step, following in zip(path, (*path[1:], None), strict=True):
        if isinstance(step, int):
            data += [None] * (step + 1 - len(data))
        if following is None:
            data[step] = value
            return
        if (data[step] if isinstance(step, int) else data.get(step)) is None:
            data[step] = [] if isinstance(following, int) else {}
        data = data[step]
