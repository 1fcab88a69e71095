"""A JSON list of objects as a sheet, so that it is read just as a file is."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import msgspec

from freshlot.errors import FreshlotError
from freshlot.formats.json_input import parse_closely
from freshlot.formats.json_output import write_json
from freshlot.formats.json_pieces import Piece, join_array, split_array
from freshlot.formats.shapes import fold
from freshlot.formats.tables.records import BLOCK_ROWS
from freshlot.formats.tables.sheet import MAX_COLUMNS, Row, Sheet
from freshlot.formats.values import Numeral, Unreadable

# A number stays as it was written: the id 1.50 is not the id 1.5.
_DECODER = msgspec.json.Decoder(list[dict[str, Any]], float_hook=str)
_LONGEST_ROW = 1_000_000
_UNSET = re.compile(rb'\s*(?:null|false|0|"\s*(?:0|false)?\s*")\s*', re.IGNORECASE)
"""What callers send for a list that nobody has set."""
_NOT_ROWS = 'Send a list with an object for each row: [{"id": ...}, ...].'


def sheet_of_json(text: Piece) -> Sheet:
    """The keys are its header, and the first entry is row 1. It has no row at all if the list is empty."""
    entries = [] if _UNSET.fullmatch(memoryview(text)) else split_array(text)
    if entries is None:
        raise FreshlotError("invalid_request", _NOT_ROWS)
    if max(map(len, entries), default=0) > _LONGEST_ROW:
        raise FreshlotError("too_large", f"A row is longer than {_LONGEST_ROW:,} bytes. Split it.")
    # The keys are gathered in a pass of their own, as the objects are too many to keep.
    keys: dict[str, None] = {}
    for block in _blocks(entries):
        for spelling in dict.fromkeys(map(tuple, block)):
            keys.update(dict.fromkeys(spelling))
        if len(keys) > MAX_COLUMNS:
            raise FreshlotError("too_large", f"The rows have over {MAX_COLUMNS:,} keys. Remove some.")
    return Sheet(_rows(entries, list(keys)), first_number=0)


def _rows(entries: Sequence[Piece], keys: list[str]) -> Iterator[Row]:
    if not keys:
        return
    header = {fold(key): key for key in reversed(keys)}
    first_spelling = {key: header[fold(key)] for key in keys}
    columns = list(dict.fromkeys(first_spelling.values()))
    yield columns
    for block in _blocks(entries):
        for entry in block:
            cells = entry if len(columns) == len(keys) else _respelt(entry, first_spelling)
            yield [cell if type(cell) is str else _cell(cell) for cell in map(cells.get, columns)]


def _respelt(entry: dict[str, Any], first_spelling: dict[str, str]) -> dict[str, Any]:
    cells = {first_spelling[key]: value for key, value in entry.items()}
    if len(cells) < len(entry):
        raise _repeated_key()
    return cells


def _blocks(entries: Sequence[Piece]) -> Iterator[list[dict[str, Any]]]:
    for start in range(0, len(entries), BLOCK_ROWS):
        yield from _objects(entries[start : start + BLOCK_ROWS])


def _objects(block: Sequence[Piece]) -> Iterator[list[dict[str, Any]]]:
    """Together, or one at a time where they are too long to hold at once."""
    if len(block) > 1 and sum(map(len, block)) > _LONGEST_ROW:
        for entry in block:
            yield from _objects([entry])
    else:
        yield _flat_objects(join_array(block)) or [_flattened(parse_closely(bytes(entry))) for entry in block]


def _flat_objects(text: bytes) -> list[dict[str, Any]] | None:
    """The quick way, for objects that nest no other and repeat no key."""
    with suppress(msgspec.DecodeError, RecursionError):
        objects = _DECODER.decode(text) if text.count(b"[") == 1 else []
        if text.count(b"{") == len(objects) and text.count(b'":') == sum(map(len, objects)):
            return objects
    return None


def _flattened(entry: Any) -> dict[str, Any]:
    """With `{"lifetime": {"rate": 1}}` as `lifetime.rate`, and each value as the text of a cell."""
    if not isinstance(entry, dict):
        raise FreshlotError("invalid_request", _NOT_ROWS)
    cells: dict[str, str] = {}
    for key, value in entry.items():
        inner = value if isinstance(value, dict) else {"": value}
        cells |= {
            _whole(f"{key}.{name}".removesuffix(".")): _whole(_cell(held)) for name, held in inner.items()
        }
    return cells


def _cell(value: Any) -> str:
    if isinstance(value, Unreadable):
        raise _repeated_key()
    if isinstance(value, Numeral):
        return value.text
    if isinstance(value, list | dict):
        try:
            return write_json(_plain(value)).decode()
        except (TypeError, ValueError, RecursionError):
            return "[?]"  # Refused as a cell, for its own row alone.
    return "" if value is None else str(value)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(held) for key, held in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, Unreadable):
        raise _repeated_key()
    return value.text if isinstance(value, Numeral) else value


def _whole(text: str) -> str:
    """Without half a surrogate pair, which could not be written out again."""
    return text.encode(errors="backslashreplace").decode()


def _repeated_key() -> FreshlotError:
    return FreshlotError("invalid_request", "A row gives the same key more than once. Keep one.")
