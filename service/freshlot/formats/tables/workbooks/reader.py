"""Open a workbook of any kind, and choose the sheet that holds the table."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from freshlot.errors import FreshlotError
from freshlot.formats.shapes import fold, suggestion
from freshlot.formats.tables.header import HEADER_SEARCH_ROWS, Headings, Known
from freshlot.formats.tables.options import TableOptions, option_error
from freshlot.formats.tables.sheet import OLD_EXCEL, Sheet
from freshlot.formats.tables.workbooks import ods, xls, xlsx
from freshlot.formats.tables.workbooks.archive import Archive
from freshlot.formats.tables.workbooks.grid import Grid, Workbook
from freshlot.formats.values import quote


def sheets_of(body: bytes, max_bytes: int) -> dict[str, bool]:
    """Each sheet's name, and whether it is visible."""
    with _reading(body):
        return _open(body, max_bytes).sheets


def read_workbook(body: bytes, headings: Headings, options: TableOptions, max_bytes: int) -> Sheet:
    with _reading(body):
        workbook = _open(body, max_bytes)
        if options.sheet is None:
            name, grid = _sheet_with_table(workbook, headings, options.other_sheets)
        else:
            name = _sheet_named(workbook, options.sheet)
            grid = workbook.grid(name)
    return Sheet(grid.rows(), name=name)


@contextmanager
def _reading(body: bytes) -> Iterator[None]:
    """A damaged workbook can raise nearly anything, even a panic of Calamine's, which is no `Exception`."""
    try:
        yield
    except (FreshlotError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        if body.startswith(OLD_EXCEL):
            raise FreshlotError(
                "unsupported_media_type",
                "This is a workbook with a password, or an old .xls that cannot be read. Save it as a plain "
                ".xlsx, or as CSV.",
            ) from error
        raise FreshlotError(
            "malformed_body",
            "This is not a readable .xlsx or .ods workbook. Save it again as an Excel workbook, or as CSV.",
        ) from error


def _open(body: bytes, max_bytes: int) -> Workbook:
    if body.startswith(OLD_EXCEL):
        return xls.Xls(body, max_bytes)
    archive = Archive(body, max_bytes)
    # Calamine tries each kind in turn, and must not come upon one that was not measured.
    if (xlsx.MAIN_MEMBER in archive) == (ods.MAIN_MEMBER in archive) or "xl/workbook.bin" in archive:
        raise ValueError("not one kind of workbook")
    return (xlsx.Xlsx if xlsx.MAIN_MEMBER in archive else ods.Ods)(body, archive, max_bytes)


def _sheet_named(workbook: Workbook, wanted: str) -> str:
    for spelling in (str, fold):
        for name in workbook.sheets:
            if spelling(name) == spelling(wanted):
                return name
    raise option_error("sheet", f"There is no sheet {quote(wanted)}. {suggestion(wanted, workbook.sheets)}")


def _sheet_with_table(workbook: Workbook, headings: Headings, taken: tuple[str, ...]) -> tuple[str, Grid]:
    free = [name for name in workbook.sheets if name not in taken] or list(workbook.sheets)
    names = [name for name in free if workbook.sheets[name]] or free
    known: dict[str, Known] = {}
    best = names[0], Grid()
    for name in names:
        grid = workbook.grid(name)
        count = headings.find_header(islice(grid.rows(), HEADER_SEARCH_ROWS))[1]
        if not known or count > max(known.values()):
            best = name, grid
        known[name] = count
    most = known[best[0]]
    tables = [
        name
        for name, count in known.items()
        if 2 * count.in_all > most.in_all and (2 * count.outright > most.outright or most.outright < 2)
    ]
    if len(tables) > 1:
        raise option_error(
            "sheet", f"Several sheets hold a table: {', '.join(map(quote, tables))}. Choose with sheet=NAME."
        )
    return best
