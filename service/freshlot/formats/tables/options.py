"""The options that fit an existing export to a schema, and that settle what a file leaves open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from freshlot.errors import FreshlotError
from freshlot.formats.shapes import suggestion
from freshlot.formats.tables.numbers import DecimalMark
from freshlot.formats.values import excerpt, quote

T = TypeVar("T")

TABLE_OPTIONS = {
    "set": "`field:value`. A value for every row that leaves the field out or empty, such as "
    "`lifetime.type:weibull`. Numbers take a decimal point, and may have a unit: `shelf_life:2 weeks`.",
    "map": "`column:field`. Read a spreadsheet's column, named by its heading or its letter, as this field, "
    "such as `Article:id`.",
    "ignore": "A spreadsheet's column to leave out, by its heading (or its letter, if it has none). "
    "`*` leaves out every column that is no field.",
    "keep": "A spreadsheet's column to carry through to a batch's answer, such as a description.",
    "header": "`none` for a spreadsheet with no headings, whose columns are then mapped by letter.",
    "decimal": "`point` or `comma`: a spreadsheet's decimal mark, where its numbers do not show it.",
    "delimiter": "`comma`, `semicolon`, `tab` or `pipe`: what separates cells, where the header does not "
    "show it.",
    "encoding": "The encoding of a text file that is not UTF-8 or UTF-16, such as `windows-1251`.",
    "sheet": "The name of the sheet to read, where a workbook has several with a table.",
}
REPEATABLE_OPTIONS = frozenset({"set", "map", "ignore", "keep"})

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}
_DECIMAL_MARKS: dict[str, DecimalMark] = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class TableOptions:
    settings: list[tuple[str, str]] = field(default_factory=list)
    """From `set`: a field and its value."""
    mappings: list[tuple[str, str]] = field(default_factory=list)
    """From `map`: a column and its field."""
    ignored: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    has_header: bool = True
    decimal: DecimalMark | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    other_sheets: tuple[str, ...] = ()
    """Those that are known to hold other tables."""


def read_options(query: Mapping[str, Sequence[str]]) -> TableOptions:
    """The options in a query string, by the names of `TABLE_OPTIONS`."""
    for name, values in query.items():
        if name not in TABLE_OPTIONS:
            raise option_error(excerpt(name), f"There is no such option. {suggestion(name, TABLE_OPTIONS)}")
        if name not in REPEATABLE_OPTIONS and len(set(values)) > 1:
            raise option_error(name, f"{name} is given more than once. Keep one.")
    single = {name: values[0] for name, values in query.items() if values and values[0]}
    return TableOptions(
        # A value or a column may hold a colon, and a field never does.
        settings=[_pair("set", text, text.partition(":"), "field:value") for text in query.get("set", ())],
        mappings=[_pair("map", text, text.rpartition(":"), "column:field") for text in query.get("map", ())],
        ignored=list(query.get("ignore", ())),
        kept=[name for name in query.get("keep", ()) if name],
        has_header=_choose("header", single.get("header"), {"auto": True, "none": False}) is not False,
        decimal=_choose("decimal", single.get("decimal"), _DECIMAL_MARKS),
        delimiter=_choose("delimiter", single.get("delimiter"), DELIMITERS),
        encoding=single.get("encoding"),
        sheet=single.get("sheet"),
    )


def option_error(option: str, message: str) -> FreshlotError:
    return FreshlotError.blaming("invalid_request", message, option)


def _pair(option: str, text: str, split: tuple[str, str, str], form: str) -> tuple[str, str]:
    left, _, right = map(str.strip, split)
    if not left or not right:
        raise option_error(option, f"{quote(text)} is not of the form {form}. Write {option}={form}.")
    return left, right


def _choose(option: str, given: str | None, choices: Mapping[str, T]) -> T | None:
    if given is None:
        return None
    for name, choice in choices.items():
        if given.lower() in (name, choice):
            return choice
    raise option_error(option, f"{quote(given)} is no {option} option. Use one of: {', '.join(choices)}.")
