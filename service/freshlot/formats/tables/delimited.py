"""Rows from a text file: CSV in any of its dialects, and TSV."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from freshlot.errors import FreshlotError
from freshlot.formats.charsets import marked_charset, to_utf8
from freshlot.formats.tables.header import HEADER_SEARCH_ROWS, Headings
from freshlot.formats.tables.options import DELIMITERS, TableOptions
from freshlot.formats.tables.sheet import Row, Sheet

_LONGEST_LINE = 1_000_000
_OPENING_BYTES = 200_000
_PADDING_AFTER_QUOTE = re.compile(rb'" ++(?=[,;\t|\r\n]|\Z)')

_WESTERN_LETTERS = "À-ÖØ-öø-ÿŒœŠšŽžŸ"
_NOT_WESTERN = re.compile(
    rf"[^\0-\x7f{_WESTERN_LETTERS}\xa0€£§©®°±²³µ·¼½¾×«»‘’“”„–—…•™ºª]"  # Symbols that names do not hold.
    r"|[^\0-\x7f]{4}|[ÂÃ][^\0-\x7fÀ-ÿ]"  # Another script, or UTF-8 read byte by byte.
    rf"|(?<![A-Za-z{_WESTERN_LETTERS}])[{_WESTERN_LETTERS}]{{2,}}+(?![A-Za-z])"  # No plain letter in a word.
    rf"|[£³¼½¾ª][a-z{_WESTERN_LETTERS}]|[a-z]{{2}}[³¼¾]"  # Where Central European code pages have letters.
)


def read_delimited(body: bytes, charset: str | None, headings: Headings, options: TableOptions) -> Sheet:
    text, is_guessed = _decode(body, options.encoding or charset)
    if b'" ' in text:
        text = _PADDING_AFTER_QUOTE.sub(b'"', text)
    delimiter = options.delimiter or _find_delimiter(text, headings)
    return Sheet(_rows(text, delimiter), delimiter, is_guessed)


def looks_misdecoded(text: str) -> bool:
    """Whether text read as Windows-1252 seems to have been written in another code page."""
    return not text.isascii() and _NOT_WESTERN.search(text) is not None


def _decode(body: bytes, charset: str | None) -> tuple[bytes, bool]:
    """UTF-8, and whether the encoding is a guess."""
    try:
        return to_utf8(body, charset), False
    except FreshlotError as error:
        if error.code != "malformed_body" or charset or marked_charset(body):
            raise
    return body.decode("cp1252", errors="replace").encode(), True


def _find_delimiter(text: bytes, headings: Headings) -> str:
    """The one that reveals the most known headings, and then the commonest."""
    opening = text[:_OPENING_BYTES].decode(errors="ignore")
    lines = list(islice(io.StringIO(opening, newline=""), HEADER_SEARCH_ROWS))

    def merit(delimiter: str) -> tuple[int, int]:
        cut = csv.field_size_limit()
        rows = [next(csv.reader([line[:cut]], delimiter=delimiter, skipinitialspace=True)) for line in lines]
        index, known = headings.find_header(rows)
        return known, len(rows[index]) if known else sum(map(len, rows))

    return max(DELIMITERS.values(), key=merit)


def _rows(text: bytes, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows_read = 0
    try:
        for row in reader:
            rows_read += 1
            yield row
    except csv.Error:
        raise FreshlotError(
            "malformed_body",
            f"Row {rows_read + 1} has a quotation mark that is not closed where its cell ends, or a cell "
            f"of more than {csv.field_size_limit():,} characters. Close the quotes, and write a quotation "
            "mark inside them twice.",
        ) from None


def _lines(text: bytes) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="")
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise FreshlotError(
                "too_large", f"A line is longer than {_LONGEST_LINE:,} characters. Put each row on its own."
            )
        yield line
