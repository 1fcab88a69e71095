"""Cut JSON into the text of its members without parsing them, which is left to the workers."""

import json
import re
from collections.abc import Sequence
from itertools import count
from typing import TypeVar

import msgspec

from freshlot.errors import FreshlotError
from freshlot.formats.json_input import MAX_VALUES, malformed, too_deep

T = TypeVar("T")

Piece = bytes | msgspec.Raw
"""The text of one JSON value."""

_MAX_MEMBERS = 1000
_MAX_PIECES = 2 * MAX_VALUES
_KEY = re.compile(rb'("(?:[^"\\]|\\.)*+")\s*:\s*')
_ARRAY_OPENING = re.compile(rb"\s*\[\s*")
_REASON = re.compile(r"malformed: (.*) \(byte (\d+)\)")
_COMMA = re.compile(rb"\s*,?\s*")
# msgspec refuses the whole text for these, though they spoil only one item. Stand-ins of the same
# length let it find the pieces, which are then cut from the original.
_STAND_INS = ((b"NaN", b"111"), (b"Infinity", b"11111111"), (b"\\ud", b"\\u0"), (b"\\uD", b"\\u0"))


class _Key:
    """A key that equals no other, so that a repeated one survives in a dict."""

    def __init__(self, name: str) -> None:
        self.name = name


class _AnyObject(msgspec.Struct, gc=False):
    """Skips a JSON object in next to no memory."""


_OBJECTS = msgspec.json.Decoder(list[_AnyObject])
_ARRAY = msgspec.json.Decoder(list[msgspec.Raw])


def split_object(text: bytes) -> list[tuple[str, Piece]] | None:
    """Each key with its value's text, repeats included, or None if the JSON is no object."""
    seen = count(1)

    def read_key(_type: type, name: str) -> _Key:
        if next(seen) > _MAX_MEMBERS:
            raise FreshlotError("invalid_request", "The body has far too many keys. Remove the unknown ones.")
        return _Key(name)

    members, is_masked = _decode(msgspec.json.Decoder(dict[_Key, msgspec.Raw], dec_hook=read_key), text)
    if members is None:
        return None
    pairs: list[tuple[str, Piece]] = []
    end = 0
    for key, piece in members.items():
        if is_masked and (found := _KEY.search(text, end)):
            end = found.end() + len(piece)
            pairs.append((json.loads(found[1]), text[found.end() : end]))
        else:
            pairs.append((key.name, piece))
    return pairs


def split_array(text: Piece) -> Sequence[Piece] | None:
    """The text of each entry, or None if the JSON is no array."""
    _check_entry_count(text)
    entries, is_masked = _decode(_ARRAY, text)
    if not entries or not is_masked:
        return entries
    text = bytes(text)
    pieces = []
    end = 0
    for entry in entries:
        gap = (_COMMA if end else _ARRAY_OPENING).match(text, end)
        assert gap is not None
        end = gap.end() + len(entry)
        pieces.append(text[gap.end() : end])
    return pieces


def join_array(pieces: Sequence[Piece]) -> bytes:
    return b"[%b]" % b",".join(pieces)


def _decode(decoder: msgspec.json.Decoder[T], text: Piece) -> tuple[T | None, bool]:
    """The pieces, or None for JSON of another type, and whether they hold stand-ins."""
    try:
        try:
            return decoder.decode(text), False
        except msgspec.DecodeError:
            masked = bytes(text)
            for spelling, stand_in in _STAND_INS:
                masked = masked.replace(spelling, stand_in)
            return decoder.decode(masked), True
    except RecursionError:
        raise too_deep() from None
    except msgspec.ValidationError:
        return None, False
    except msgspec.DecodeError as error:
        found = _REASON.search(str(error))
        reason, position = (found[1], int(found[2])) if found else ("it ends too early", len(text))
        before = bytes(text)[:position]
        raise malformed(before.count(b"\n") + 1, position - before.rfind(b"\n"), reason) from None


def _check_entry_count(text: Piece) -> None:
    """Refuse tens of millions of tiny entries before a list of them fills the memory."""
    if len(text) <= _MAX_PIECES * len("0,") or (whole := bytes(text)).count(b",") <= _MAX_PIECES:
        return
    # The commas may as well lie inside a modest number of objects.
    if whole.count(b"{") > _MAX_PIECES or _decode(_OBJECTS, whole)[0] is None:
        raise FreshlotError("too_large", "The list has too many entries. Send fewer in one request.")
