"""JSON in: msgspec for clean text, and the standard library for whatever needs a closer look."""

import json
from typing import Any

import msgspec

from freshlot.errors import FreshlotError
from freshlot.formats.charsets import declared_charset, media_type, to_utf8
from freshlot.formats.nesting import Nesting
from freshlot.formats.values import Numeral, Unreadable

MAX_DEPTH = 32
MAX_VALUES = 2_000_000
"""Most values that are parsed at once. Each takes some 30 times its text in memory."""

REPEATED = Unreadable("This key is given more than once. Keep one.")

_LONGEST_INTEGER = 300


def read_json(body: bytes, content_type: str) -> Any:
    """The data in a body, whatever its content type claims. Pass it to `validate`.

    Non-finite numbers and repeated keys come through, as values that `validate` refuses by field.
    """
    data = parse(json_text(body, content_type))
    if Nesting(data).depth > MAX_DEPTH:
        raise too_deep()
    return data


def json_text(body: bytes, content_type: str) -> bytes:
    """The body as UTF-8."""
    if media_type(content_type) == "multipart/form-data" and body.startswith(b"--"):
        raise FreshlotError(
            "unsupported_media_type",
            "This is a multipart form. Send the file itself as the body, as with curl --data-binary @FILE.",
        )
    text = to_utf8(body, declared_charset(content_type))
    if not text or text.isspace():
        raise FreshlotError("malformed_body", "The body is empty. Send a JSON object.")
    return text


def parse(text: bytes) -> Any:
    """The data in UTF-8 JSON text."""
    try:
        return parse_clean(text)
    except ValueError:
        return parse_closely(text)


def parse_clean(text: bytes) -> Any:
    """Parse quickly, or raise `ValueError` for text that needs `parse_closely`."""
    if _has_too_many_values(text):
        raise ValueError("too many values")
    try:
        data = msgspec.json.decode(text)
        if _may_repeat_keys(text, data):
            raise ValueError("a key may be repeated")
    except (msgspec.DecodeError, RecursionError) as error:
        raise ValueError("not clean JSON") from error
    return data


def parse_closely(text: bytes) -> Any:
    """Parse slowly, keeping each number's spelling and marking repeated keys."""
    check_value_count(text)
    try:
        return json.loads(
            text.decode(),
            object_pairs_hook=object_from_pairs,
            parse_float=Numeral,
            parse_int=_integer,
            parse_constant=Numeral,
        )
    except RecursionError:
        raise too_deep() from None
    except json.JSONDecodeError as error:
        raise malformed(error.lineno, error.colno, error.msg.removesuffix(" at")) from None


def check_value_count(text: bytes) -> None:
    if _has_too_many_values(text):
        raise FreshlotError(
            "too_large", f"The JSON holds more than {MAX_VALUES:,} values. Send less in one request."
        )


def object_from_pairs(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        members[key] = REPEATED if key in members else value
    return members


def malformed(line: int, column: int, reason: str) -> FreshlotError:
    return FreshlotError(
        "malformed_body",
        f"The body is not valid JSON at line {line}, column {column}: {reason}. JSON needs double quotes "
        "and decimal points, and has no comments or trailing commas.",
    )


def too_deep() -> FreshlotError:
    return FreshlotError(
        "invalid_request", f"The JSON is nested more than {MAX_DEPTH} levels deep. Remove the extra levels."
    )


def _integer(text: str) -> int | Numeral:
    return Numeral(text) if len(text) > _LONGEST_INTEGER or text == "-0" else int(text)


def _has_too_many_values(text: bytes) -> bool:
    return len(text) > MAX_VALUES and sum(map(text.count, b",[{")) > MAX_VALUES


def _may_repeat_keys(text: bytes, data: Any) -> bool:
    """Every key has a colon, so a key that the parser overwrote leaves the data a colon short."""
    colons = text.count(b":")
    if colons == Nesting(data).keys:
        return False
    # An escaped colon in a string could make up for the missing one.
    return colons != msgspec.json.encode(data).count(b":") or b"\\u003" in text
