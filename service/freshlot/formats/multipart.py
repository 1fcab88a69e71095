"""The files in a multipart form, as `curl -F` and browsers send them."""

import logging
from typing import NamedTuple

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from freshlot.errors import FreshlotError
from freshlot.formats.charsets import media_type

MEDIA_TYPE = "multipart/form-data"

_MAX_PARTS = 50

# A broken form is the caller's to hear of, and no warning for the operator.
logging.getLogger("python_multipart").setLevel(logging.ERROR)


class FormPart(NamedTuple):
    name: str
    content_type: str
    body: bytes


def is_form(body: bytes, content_type: str) -> bool:
    return media_type(content_type) == MEDIA_TYPE and body[:100].lstrip().startswith(b"--")


def without_boundary(body: bytes, content_type: str) -> bytes:
    """The same for each sending of a form, although clients draw a new boundary every time."""
    return body.replace(_boundary(content_type), b"") if is_form(body, content_type) else body


def read_form(body: bytes, content_type: str) -> list[FormPart]:
    """Its parts, less the empty one that a browser sends where no file was chosen."""
    if not (boundary := _boundary(content_type)):
        raise _malformed("its content type names no boundary")
    form = _Form()
    try:
        parser = MultipartParser(
            boundary,
            {
                "on_header_field": lambda data, start, end: form.header_name.extend(data[start:end]),
                "on_header_value": lambda data, start, end: form.header_value.extend(data[start:end]),
                "on_header_end": form.end_header,
                "on_part_data": lambda data, start, end: form.pieces.append(data[start:end]),
                "on_part_end": form.end_part,
                "on_end": form.end,
            },
        )
        parser.write(body)
    except FormParserError:
        raise _malformed("it does not follow its boundary") from None
    if not form.is_complete:
        raise _malformed("it ends too early")
    return form.parts


class _Form:
    """Gathers what the parser finds."""

    def __init__(self) -> None:
        self.header_name, self.header_value = bytearray(), bytearray()
        self.pieces: list[bytes] = []
        self.parts: list[FormPart] = []
        self.is_complete = False
        self._headers: dict[bytes, str] = {}
        self._count = 0

    def end_header(self) -> None:
        self._headers[bytes(self.header_name).lower()] = self.header_value.decode("latin-1")
        self.header_name.clear()
        self.header_value.clear()

    def end_part(self) -> None:
        self._count += 1
        if self._count > _MAX_PARTS:
            raise FreshlotError(
                "too_large", f"The form has over {_MAX_PARTS} parts. Send one for each table."
            )
        _, said = parse_options_header(self._headers.get(b"content-disposition"))
        body = b"".join(self.pieces)
        if body or said.get(b"filename"):
            name = said.get(b"name", b"").decode(errors="replace")
            self.parts.append(FormPart(name, self._headers.get(b"content-type", ""), body))
        self.pieces, self._headers = [], {}

    def end(self) -> None:
        self.is_complete = True


def _boundary(content_type: str) -> bytes:
    return parse_options_header(content_type)[1].get(b"boundary", b"")


def _malformed(reason: str) -> FreshlotError:
    return FreshlotError(
        "malformed_body",
        f"The multipart form cannot be read, as {reason}. Let the client build it and set its content type, "
        "as curl -F does.",
    )
