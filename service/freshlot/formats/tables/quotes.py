"""Quotation marks that are not quoting: inches, brand names, and a note that someone left open."""

import csv
import re
from collections import deque
from collections.abc import Iterator, Sequence

from freshlot.formats.tables.numbers import readings, split_unit

_LINE_END = re.compile(r"\r\n?|\n")


def rows_with_quotes(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    """Rows by the rules of CSV, except where a line only makes sense with its quotation marks as text."""
    taken: list[str] = []
    returned: deque[str] = deque()

    def feed() -> Iterator[str]:
        while line := returned.popleft() if returned else next(lines, ""):
            taken.append(line)
            yield line

    while True:
        try:
            for row in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True):
                if len(taken) > 1 and delimiter == "\t" and _are_rows_of_tabs(taken):
                    break
                taken.clear()
                yield row
            else:
                return
        except csv.Error:
            # Many writers of TSV never quote. Between commas, a mark left open may hide where a cell ends.
            cells = _cells_as_written(taken[0], delimiter)
            is_open = delimiter != "\t" and any(cell.count('"') % 2 for cell in cells)
            if is_open or max(map(len, cells)) > csv.field_size_limit():
                raise
        yield _cells_as_written(taken[0], delimiter)
        returned.extendleft(reversed(taken[1:]))
        taken.clear()


def _are_rows_of_tabs(lines: list[str]) -> bool:
    tabs = {line.count("\t") for line in lines if line.strip()}
    return len(tabs) == 1 and tabs != {0}


def _cells_as_written(line: str, delimiter: str) -> list[str]:
    """A cell that is properly quoted loses its quotes, and any other stays as it stands."""
    cell = re.compile(rf'(?:^|[{delimiter}])(?: *+"((?:[^"\t]|"")*+)"(?=[{delimiter}]|$)|([^{delimiter}]*))')
    # A space before the line lets its first cell be empty.
    return [quoted.replace('""', '"') or plain for quoted, plain in cell.findall(" " + line.rstrip("\r\n"))]


def swallows_rows(row: Sequence[str], delimiter: str, width: int, numeric: Sequence[int]) -> bool:
    """Whether a row that runs over several lines is several rows, joined by a quotation mark left open.

    `numeric` holds the positions of the columns of numbers.
    """
    if not any(delimiter in cell and _LINE_END.search(cell) for cell in row):
        return False
    lines = [line.split(delimiter) for line in _LINE_END.split(delimiter.join(row))]
    # The last cells may be left off, but a line of an address is shorter still, with one number at most.
    least = min(width, max(max(numeric, default=0) + 1, width - 1, 3))

    def is_row(cells: list[str]) -> bool:
        numbers = sum(bool(readings(split_unit(cells[at])[0])) for at in numeric if at < len(cells))
        return numbers > 1 or (numbers > 0 and len(cells) >= least)

    return sum(map(is_row, lines)) > 1
