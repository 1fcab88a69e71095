"""From the bytes that were sent to UTF-8."""

import codecs
import re

from freshlot.errors import FreshlotError

# UTF-32 comes first, since its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# With no mark, wide text shows by where its first ASCII characters have zero bytes.
_WIDE_OPENINGS = (
    (re.compile(rb"[^\0]\0\0\0"), "utf-32-le"),
    (re.compile(rb"\0\0\0[^\0]"), "utf-32-be"),
    (re.compile(rb"[^\0]\0[^\0]\0"), "utf-16-le"),
    (re.compile(rb"\0[^\0]\0[^\0]"), "utf-16-be"),
)
_GZIP_MARK = b"\x1f\x8b"
_CHARSET = re.compile(r";\s*charset\s*=\s*[\"']?([^\s;\"']+)", re.IGNORECASE)
# Python codecs that are no character sets; some take quadratic time.
_NOT_CHARSETS = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined", "charmap"}


def media_type(content_type: str) -> str:
    return content_type.partition(";")[0].strip().lower()


def declared_charset(content_type: str) -> str | None:
    found = _CHARSET.search(content_type)
    return found[1] if found else None


def charset_name(body: bytes, declared: str | None) -> str | None:
    """One name for all the labels of an encoding. With no label it is UTF-8, if the body can be."""
    try:
        if declared is None:
            to_utf8(body, None)
        return _codec(declared or "utf-8")
    except FreshlotError:
        return declared


def marked_charset(body: bytes) -> str | None:
    """The encoding that the bytes themselves show, which outranks any label."""
    for mark, charset in _BYTE_ORDER_MARKS:
        if body.startswith(mark):
            return charset
    return next((charset for opening, charset in _WIDE_OPENINGS if opening.match(body)), None)


def to_utf8(body: bytes, declared: str | None) -> bytes:
    """Valid UTF-8 with no byte-order mark. A body that already is comes back uncopied."""
    charset = marked_charset(body) or _codec(declared or "utf-8")
    try:
        if charset != "utf-8":
            return body.decode(charset).encode()
        if not body.isascii():
            body.decode()
    except UnicodeError as error:
        if body.startswith(_GZIP_MARK):
            raise FreshlotError(
                "malformed_body", "The body is gzip. Send Content-Encoding: gzip, or unpack it."
            ) from None
        line = body.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise FreshlotError(
            "malformed_body",
            f"Line {line} is not valid {charset.removesuffix('-sig')} text. Save it as UTF-8, or name its "
            "encoding in the content type's `; charset=windows-1252` or the shell's --encoding.",
        ) from None
    return body


def _codec(label: str) -> str:
    try:
        name = codecs.lookup(label).name
        if name in _NOT_CHARSETS:
            raise LookupError(name)
        "a".encode(name)  # Refuses codecs such as zlib and base64.
    except (LookupError, ValueError):
        raise FreshlotError(
            "unsupported_media_type",
            f"The encoding {label[:40]!a} is not known. Use utf-8, or a name such as windows-1252.",
        ) from None
    # Windows software labels its own code page as Latin-1.
    return "cp1252" if name == "iso8859-1" else name
