"""How the rows of one table become objects. It pickles, so that workers can do this part."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.shapes import Path, dotted
from freshlot.formats.tables.cells import Cell, CellReader
from freshlot.formats.tables.header import Column
from freshlot.formats.values import Unreadable

Record = Sequence[Any]
"""A row as it is kept: its number, a remark if it is misshapen, then its cell for each column."""

_ROW_NUMBER, _REMARK, _FIRST_CELL = 0, 1, 2


def make_record(row_number: int, remark: str, cells: Sequence[Cell]) -> Record:
    return (row_number, remark, *cells)


def cells_by_column(records: Sequence[Record]) -> list[tuple[Cell, ...]]:
    return list(zip(*records, strict=True))[_FIRST_CELL:]


def row_number(record: Record) -> int:
    number: int = record[_ROW_NUMBER]
    return number


@dataclass(frozen=True)
class Layout:
    columns: list[Column]
    readers: list[CellReader]

    def objects(self, records: Sequence[Record]) -> list[dict[str, Any]]:
        """Data for validation, with the fields that each row leaves empty left out."""
        objects: list[dict[str, Any]] = [{} for _ in records]
        by_column = zip(self.columns, self.readers, cells_by_column(records), strict=bool(records))
        for column, reader, cells in by_column:
            name, is_flat = str(column.path[0]), len(column.path) == 1
            for data, value in zip(objects, reader.read_all(cells), strict=True):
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

    def locate(self, error: FreshlotError, record: Record) -> FreshlotError:
        """`error`, with the row and the columns that it concerns."""
        row = f"Row {row_number(record)}"
        if record[_REMARK]:
            return FreshlotError("invalid_request", f"{row}: {record[_REMARK]}")
        places = [f"{row}{self._column_label(fault.field)}" for fault in error.errors]
        faults = [
            Fault(f.field, f"{place}: {f.message}") for f, place in zip(error.errors, places, strict=True)
        ]
        return FreshlotError(error.code, f"{places[0] if len(places) == 1 else row}: {error.detail}", faults)

    def _column_label(self, field: str) -> str:
        for column in self.columns:
            own = dotted(column.path)
            if f"{field}.".startswith(f"{own}.") or own.startswith(f"{field}."):
                return f", {column.label}"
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
