"""Turn what callers really send into what a strict schema expects, noting what cannot be."""

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from freshlot.allowance import check_allowance
from freshlot.errors import Fault
from freshlot.formats.dates import looks_like_date_or_clock
from freshlot.formats.json_input import REPEATED
from freshlot.formats.shapes import Kind, Path, Shape, dotted, fold, nearest, places, suggestion
from freshlot.formats.units import time_unit_named
from freshlot.formats.values import Numeral, Unreadable, excerpt, quote
from freshlot.formats.weekdays import WEEKDAYS, weekdays_in

MAX_FAULTS = 20
"""Most faults that one error lists."""

_NUMBER = re.compile(r"([+-]?)\s*+((?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?)\s*+([+-]?)")
# X is ABAP's true.
BOOLEANS = dict.fromkeys(("true", "t", "yes", "y", "x", "1"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "0"), False
)
FALSE_AS_TEXT = ("False", "false", "FALSE")
_LONGEST_INTEGER = 40
_DATE_IN_PLACE_OF = {"time": "date", "start": "start_date"}
"""A field has one type in the spec, so a date sent for one of these numbers moves to a field of its own."""


class _Refusal(Exception):
    """One value cannot be tidied; the argument says why."""


def tidy(shape: Shape, data: Any) -> tuple[Any, list[Fault]]:
    """A copy of `data` with the schema's own names and types, and the faults met on the way.

    Empty fields are left out, and so are those at fault. The search stops soon after `MAX_FAULTS`.
    """
    faults: list[Fault] = []
    return _tidy(shape, data, (), faults), faults


def is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _tidy(shape: Shape, value: Any, path: Path, faults: list[Fault]) -> Any:
    try:
        if isinstance(value, Unreadable):
            raise _Refusal(value.message)
        if shape.kind == "object":
            return _object(shape, value, path, faults)
        if shape.kind == "list":
            return _list(shape, value, path, faults)
        if shape.kind == "choice":
            return _choice(shape, value)
        return _SCALARS[shape.kind](value)
    except _Refusal as refusal:
        faults.append(Fault(dotted(path), str(refusal)))
        return None


def _object(shape: Shape, value: Any, path: Path, faults: list[Fault]) -> dict[str, Any]:
    if not isinstance(value, dict):
        example = next(iter(shape.fields))
        raise _Refusal(f'Send an object, such as {{"{example}": ...}}, in place of {quote(value)}.')
    tidied: dict[str, Any] = {}
    keys: dict[str, str] = {}
    for key, given in value.items():
        if len(faults) > MAX_FAULTS:
            break
        name = key if key in shape.fields else shape.names.get(fold(key))
        if name is None:
            faults.append(Fault(dotted((*path, excerpt(key))), _unknown_field(shape, excerpt(key))))
        elif name in keys:
            spellings = f"It is there as {quote(keys[name])} and as {quote(key)}."
            faults.append(Fault(dotted((*path, name)), f"{REPEATED.message} {spellings}"))
            tidied[name] = None
        else:
            keys[name] = key
            inner = shape.fields[name]
            if type(given) is float and inner.kind == "number" and math.isfinite(given):
                tidied[name] = given  # Most fields need no more.
                continue
            if inner.kind in ("choice", "list", "object") and inner.optional and _is_zero(given):
                given = [] if inner.kind == "list" else None
            if name in _DATE_IN_PLACE_OF and _DATE_IN_PLACE_OF[name] in shape.fields and _is_date(given):
                # The field's own value wins, as where a till gives both a date and a time of day.
                tidied.setdefault(_DATE_IN_PLACE_OF[name], given)
            elif not _is_unset(inner, given):
                tidied[name] = _tidy(inner, given, (*path, name), faults)
    return {name: held for name, held in tidied.items() if held is not None} if faults else tidied


def _is_unset(shape: Shape, value: Any) -> bool:
    """Odoo sends false for any empty field, and writes it into its exports as False."""
    if value is False:
        return shape.kind != "boolean"
    return is_empty(value) or (value in FALSE_AS_TEXT and shape.kind not in ("boolean", "text"))


def _is_date(value: Any) -> bool:
    return isinstance(value, str) and not _NUMBER.fullmatch(value.strip()) and looks_like_date_or_clock(value)


def _is_zero(value: Any) -> bool:
    """Item masters fill every unused field with 0, even one that holds a word, a list or an object."""
    try:
        return not isinstance(value, dict | list) and _number(value) == 0
    except _Refusal:
        return False


# The search for a near name is slow, and a catalogue makes the same mistake in every item.
@lru_cache(maxsize=1024)
def _unknown_field(shape: Shape, key: str) -> str:
    check_allowance()
    if not nearest(key, shape.fields) or "." in key:
        nested = [dotted(path) for path, _ in places(shape) if len(path) == 2 and path[1] != 0]
        if guess := nearest(key, nested):
            outer, inner = guess.split(".")
            return f'There is no such field here. Did you mean {guess}? Write "{outer}": {{"{inner}": ...}}.'
    return f"There is no such field. {suggestion(key, shape.fields)}"


def _list(shape: Shape, value: Any, path: Path, faults: list[Fault]) -> list[Any]:
    if not isinstance(value, list):
        raise _Refusal(f"Send a list, in square brackets, in place of {quote(value)}.")
    # Tables of a fixed size end in empty rows.
    length = len(value)
    while length and _is_empty_row(shape.entry, value[length - 1]):
        length -= 1
    if shape.entry.kind == "choice" and WEEKDAYS[0] in shape.entry.names:
        return _weekdays(shape.entry, value[:length], path, faults)
    tidied = []
    for index in range(length):
        if len(faults) > MAX_FAULTS:
            break
        tidied.append(_tidy(shape.entry, value[index], (*path, index), faults))
    return tidied


def _weekdays(shape: Shape, entries: list[Any], path: Path, faults: list[Fault]) -> list[Any]:
    """One entry may name several days, and a cell's `Mon - Fri` comes as three."""
    if all(isinstance(entry, str) for entry in entries) and (days := weekdays_in(" ".join(entries))):
        return days
    tidied: list[Any] = []
    for index, entry in enumerate(entries):
        if len(faults) > MAX_FAULTS:
            break
        days = weekdays_in(entry) if isinstance(entry, str) else None
        tidied += days or [_tidy(shape, entry, (*path, index), faults)]
    return tidied


def _is_empty_row(shape: Shape, entry: Any) -> bool:
    if isinstance(entry, dict):
        return bool(entry) and all(held is False or is_empty(held) for held in entry.values())
    return _is_unset(shape, entry)


def _choice(shape: Shape, value: Any) -> str:
    if not isinstance(value, str):
        raise _Refusal(f"Send one of {', '.join(shape.names.values())} in place of {quote(value)}.")
    if choice := shape.names.get(fold(value)):
        return choice
    if (unit := time_unit_named(value)) and unit in shape.names:
        return unit
    raise _Refusal(_unknown_choice(shape, excerpt(value)))


@lru_cache(maxsize=1024)
def _unknown_choice(shape: Shape, value: str) -> str:
    return f"{quote(value)} is not a choice here. {suggestion(value, shape.names.values())}"


def _number(value: Any) -> float:
    if isinstance(value, str):
        number = _number_in_text(value)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
    else:
        raise _Refusal(f"Send a number in place of {quote(value)}.")
    if not math.isfinite(number):
        raise _Refusal(f"{quote(value)} is not a finite number. Send one between -1e308 and 1e308.")
    return number


def _number_in_text(text: str) -> float:
    found = _NUMBER.fullmatch(text.strip())
    if not found or (found[1] and found[3]):
        raise _Refusal(
            f"{quote(text)} is not a number. Write digits with a decimal point, and no thousands "
            "separator or unit, as in 1250.5."
        )
    return float(found[1] + found[3] + found[2])


def _integer(value: Any) -> int:
    if type(value) is int:
        return value
    if isinstance(value, str) and value.strip().isdecimal() and len(value) <= _LONGEST_INTEGER:
        return int(value)  # A float would round a long seed.
    number = _number(value)
    if not number.is_integer():
        raise _Refusal(f"Send a whole number in place of {quote(value)}.")
    return int(number)


def _boolean(value: Any) -> bool:
    if isinstance(value, int | float) and value in (0, 1):
        return bool(value)
    if isinstance(value, str) and (truth := BOOLEANS.get(value.strip().casefold())) is not None:
        return truth
    raise _Refusal(f"Send true or false in place of {quote(value)}.")


def _text(value: Any) -> str:
    if isinstance(value, str):
        try:
            value.encode()
        except UnicodeEncodeError:
            raise _Refusal(f"{quote(value)} holds half of a surrogate pair. Send whole characters.") from None
        return value
    if isinstance(value, Numeral) and value.text[-1].isdigit():
        return value.text
    if type(value) in (int, float):
        return repr(value)
    raise _Refusal(f"Send text in place of {quote(value)}.")


_SCALARS: dict[Kind, Callable[[Any], Any]] = {
    "number": _number,
    "integer": _integer,
    "boolean": _boolean,
    "text": _text,
}
