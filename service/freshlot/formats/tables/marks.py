"""Settle each column's decimal mark, which only the whole file can tell."""

from collections.abc import Sequence

from freshlot.formats.tables.cells import CellReader, number_texts
from freshlot.formats.tables.columns import Column
from freshlot.formats.tables.numbers import DecimalMark, MarkEvidence, readings
from freshlot.formats.tables.options import option_error
from freshlot.formats.tables.sheet import Cell, Sheet
from freshlot.formats.values import quote

_VOTES_AGAINST_CUSTOM = 3


def weigh_cells(seen: MarkEvidence, column: Column, rows: Sequence[int], cells: Sequence[Cell]) -> None:
    texts = ((row, cell) for row, cell in zip(rows, cells, strict=True) if isinstance(cell, str))
    if column.is_numeric:
        seen.weigh(texts)
    elif column.shape.kind == "list":
        seen.weigh((row, part) for row, text in texts for part in number_texts(column.shape, text))


def cell_readers(
    columns: list[Column], evidence: list[MarkEvidence], sheet: Sheet, fixed: DecimalMark | None
) -> list[CellReader]:
    """A column's own numbers settle its decimal mark, or else those of the whole file."""
    if fixed:
        return [CellReader(column.shape, fixed, True, column.dimension, column.unit) for column in columns]
    whole = MarkEvidence()
    for seen in evidence:
        whole.votes += seen.votes
    readers = []
    for column, seen in zip(columns, evidence, strict=True):
        mark = seen.mark() or whole.mark()
        for shown, (row, text) in seen.doubtful.items():
            is_settled = mark is not None
            if shown == "." and sheet.delimiter == ",":
                # Between commas 1.250 is what any program writes, and one stray 1,5 must not make it 1250.
                is_settled = mark != "," or whole.votes[","] >= _VOTES_AGAINST_CUSTOM
            if not is_settled:
                meanings = readings(text)
                raise option_error(
                    "decimal",
                    f"Row {row}, {column.label}: {quote(text)} is ambiguous. It is {quote(meanings['.'])} "
                    f"with a decimal point and {quote(meanings[','])} with a decimal comma, and the other "
                    "numbers do not settle which. Use decimal=point or decimal=comma.",
                )
        readers.append(CellReader(column.shape, mark or ".", False, column.dimension, column.unit))
    return readers
