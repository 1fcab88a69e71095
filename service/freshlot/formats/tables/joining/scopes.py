"""Options and errors where there are several tables: `map=sales/Datum:date` is about `sales` alone."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager

from freshlot.errors import Fault, FreshlotError
from freshlot.formats.shapes import fold
from freshlot.formats.tables.joining.declaration import ITEMS
from freshlot.formats.tables.options import REPEATABLE_OPTIONS, TABLE_OPTIONS, option_error
from freshlot.formats.values import quote
from freshlot_schemas.dates import DateOrder

Query = Mapping[str, Sequence[str]]

DATES = "dates"
JOIN_OPTIONS = {
    DATES: "`dmy` or `mdy`: whether 3/1/2027 has the day or the month first, where a table's other dates do "
    "not show it."
}
"""Beside `TABLE_OPTIONS`, for a solvable that takes several tables."""

OPTIONS_FOR_ALL = ("decimal", "delimiter", "encoding", DATES, "ignore")
"""With no table's name they apply to every table; `ignore` only as `*`."""

_ORDERS: dict[str, DateOrder] = {"dmy": "dmy", "mdy": "mdy"}
_REMEDY = re.compile(rf"(?<![\w\"])({'|'.join([*TABLE_OPTIONS, DATES])})=")


def options_for(table: str, query: Query, tables: Collection[str]) -> dict[str, list[str]]:
    """Those that apply to one table, without its name. Only one of `tables` is taken for a name."""
    known = {fold(name): name for name in (ITEMS, *tables)}
    chosen: dict[str, list[str]] = {}
    for option, values in query.items():
        own, general = [], []
        for value in values:
            prefix, slash, rest = value.partition("/")
            if slash and fold(prefix) in known:
                own += [rest] if known[fold(prefix)] == table else []
            elif table == ITEMS or (value == "*" if option == "ignore" else option in OPTIONS_FOR_ALL):
                general.append(value)
        if found := general + own if option in REPEATABLE_OPTIONS else own or general:
            chosen[option] = found
    return chosen


def take_date_order(query: dict[str, list[str]]) -> DateOrder | None:
    """Remove the option `dates` from one table's, and give its value."""
    given = {value.lower() for value in query.pop(DATES, ())}
    if len(given) > 1 or given - _ORDERS.keys():
        raise option_error(
            DATES, f"{quote(', '.join(sorted(given)))} is no order. Use dates=dmy or dates=mdy."
        )
    return _ORDERS[given.pop()] if given else None


def with_scoped_remedies(table: str, message: str) -> str:
    """The reader knows of one table only, so the options that it suggests lack the table's name."""
    return message if table == ITEMS else _REMEDY.sub(rf"\1={table}/", message)


@contextmanager
def naming(table: str) -> Iterator[None]:
    """Make an error about a whole table say which."""
    try:
        yield
    except FreshlotError as error:
        faults = [
            Fault(f"{table}/{field}", with_scoped_remedies(table, message)) for field, message in error.errors
        ]
        detail = f"In {table}: {with_scoped_remedies(table, error.detail)}"
        raise FreshlotError(error.code, detail, faults) from None
