"""Find each table of a request: in a part of a form, on a sheet of a workbook, or in a list of JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from freshlot.errors import FreshlotError
from freshlot.formats.charsets import declared_charset, marked_charset
from freshlot.formats.json_input import json_text
from freshlot.formats.json_pieces import Piece
from freshlot.formats.multipart import FormPart, is_form, read_form
from freshlot.formats.shapes import fold, suggestion
from freshlot.formats.tables.header import Headings
from freshlot.formats.tables.joining.declaration import ITEMS, SideTable
from freshlot.formats.tables.joining.json_rows import sheet_of_json
from freshlot.formats.tables.joining.scopes import Query, naming, options_for
from freshlot.formats.tables.options import TableOptions, option_error
from freshlot.formats.tables.reader import open_sheet
from freshlot.formats.tables.sheet import OLD_EXCEL, ZIP, Sheet
from freshlot.formats.values import excerpt, quote

_MOST_SHEETS_NAMED = 10
_NO_SHEET = "none"
"""`sheet=lots/none` leaves out a sheet that only bears the name."""


class File(NamedTuple):
    body: bytes
    content_type: str
    sheet: str | None = None
    """In a workbook: the one that bears the table's name."""
    other_sheets: tuple[str, ...] = ()
    is_part: bool = False
    """Of a form."""

    @property
    def is_workbook(self) -> bool:
        return self.body.startswith((ZIP, OLD_EXCEL))

    @property
    def is_json(self) -> bool:
        opening = self.body[:4096].decode(marked_charset(self.body) or "utf-8", errors="ignore")
        return "".join(opening.split()).startswith(("{", "[{", "[]"))

    def fitted(self, options: TableOptions) -> TableOptions:
        return replace(options, sheet=options.sheet or self.sheet, other_sheets=self.other_sheets)

    def open(self, headings: Headings, options: TableOptions, max_bytes: int) -> Sheet:
        if self.is_json:
            return sheet_of_json(json_text(self.body, self.content_type))
        return open_sheet(self.body, self.content_type, headings, options, max_bytes)


class JsonList(NamedTuple):
    """A table that stands beside `items` in a JSON object."""

    text: Piece
    is_json: bool = True

    def fitted(self, options: TableOptions) -> TableOptions:
        return options

    def open(self, headings: Headings, options: TableOptions, max_bytes: int) -> Sheet:
        return sheet_of_json(self.text)


Source = File | JsonList


class Sources(NamedTuple):
    items: File
    others: dict[str, Source]
    sheets: Sequence[str] = ()
    """All that are visible, if the items are in a workbook."""
    declined: Sequence[str] = ()
    """The tables that an option says not to look for there."""

    def unread_sheets(self, read: Sequence[str | None]) -> list[str]:
        """A note, lest a table on a sheet with an unknown name be missed."""
        left = [quote(name) for name in self.sheets if name not in read]
        remedy = "If one holds a table, name it, as in sheet=TABLE/NAME."
        return (
            [f"These sheets were not read: {', '.join(left[:_MOST_SHEETS_NAMED])}. {remedy}"] if left else []
        )


def find_sources(
    body: bytes, content_type: str, tables: Sequence[SideTable], query: Query, max_bytes: int
) -> Sources:
    """All but the lists in a JSON object, which is still to be opened."""
    files = _parts(body, content_type, tables) if tables and is_form(body, content_type) else {}
    items = files.pop(ITEMS, File(body, content_type))
    others: dict[str, Source] = dict(files)
    for table in tables:
        if (file := files.get(table.name)) and file.is_workbook:
            with naming(table.name):
                others[table.name] = file._replace(sheet=_own_sheet(table, _sheets(file, max_bytes)))
    if not (tables and items.is_workbook):
        return Sources(items, others)

    sheets, names = _sheets(items, max_bytes), [table.name for table in tables]
    chosen = {name: options_for(name, query, names).get("sheet", [None])[0] for name in (ITEMS, *names)}
    # A workbook of one sheet holds the items, even if that sheet is called Stock.
    unclaimed = [name for name in sheets if len(sheets) > 1 and fold(name) not in _folded(chosen)]
    has_sheet_called_none = _NO_SHEET in map(fold, sheets)
    declined = [name for name in names if fold(chosen[name] or "") == _NO_SHEET and not has_sheet_called_none]
    for table in tables:
        if table.name in others or table.name in declined:
            continue
        if sheet := chosen[table.name] or _own_sheet(table, unclaimed):
            others[table.name] = items._replace(sheet=sheet)
            chosen[table.name] = sheet
    taken = tuple(name for name in sheets if fold(name) in _folded(chosen))
    own = next((name for name in sheets if fold(name) == ITEMS), None)
    return Sources(items._replace(sheet=own, other_sheets=taken), others, sheets, declined)


def _folded(chosen: Mapping[str, str | None]) -> set[str]:
    return {fold(name) for name in chosen.values() if name}


def _sheets(file: File, max_bytes: int) -> list[str]:
    from freshlot.formats.tables.workbooks.reader import sheets_of  # Most calls never need it.

    return [name for name, is_visible in sheets_of(file.body, max_bytes).items() if is_visible]


def _own_sheet(table: SideTable, sheets: Sequence[str]) -> str | None:
    named = [name for name in sheets if fold(name) == fold(table.name)] or list(
        filter(table.is_called, sheets)
    )
    if len(named) > 1:
        choices = " and ".join(map(quote, named[:2]))
        raise option_error("sheet", f"{choices} may both hold {table.name}. Use sheet={table.name}/NAME.")
    return named[0] if named else None


def _parts(body: bytes, content_type: str, tables: Sequence[SideTable]) -> dict[str, File]:
    names = {fold(name): name for name in (ITEMS, *(table.name for table in tables))}
    files: dict[str, File] = {}
    for part in read_form(body, content_type):
        if (name := names.get(fold(part.name))) is None:
            offer = suggestion(part.name, names.values())
            detail = (
                f"The form has a part {quote(part.name)}, which is no table. {offer} Options go in the URL."
            )
            raise FreshlotError.blaming("invalid_request", detail, excerpt(part.name))
        if name in files:
            detail = f"The form has two parts called {name}. Put their rows in one file."
            raise FreshlotError.blaming("invalid_request", detail, name)
        if _is_file_name(part.body):
            detail = f"The part {name} holds a file's name. Send the file, as with curl -F {name}=@FILE."
            raise FreshlotError.blaming("invalid_request", detail, name)
        files[name] = File(part.body, _plain_type(part), is_part=True)
    if ITEMS not in files:
        detail = "The form has no part called items. Add it, as with curl -F items=@items.csv."
        raise FreshlotError.blaming("invalid_request", detail, ITEMS)
    return files


def _plain_type(part: FormPart) -> str:
    """Clients guess a part's type from the file's name, or not at all, so only its charset is believed."""
    charset = declared_charset(part.content_type)
    return f"text/csv; charset={charset}" if charset else "text/csv"


def _is_file_name(body: bytes) -> bool:
    return body.endswith((b".csv", b".tsv", b".xlsx", b".json")) and b"\n" not in body
