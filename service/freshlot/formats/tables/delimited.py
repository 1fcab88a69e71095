"""Rows from a text file: CSV in any of its dialects, and TSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from freshlot.errors import FreshlotError
from freshlot.formats.charsets import marked_charset, to_utf8
from freshlot.formats.tables.header import HEADER_SEARCH_ROWS, Headings, Known
from freshlot.formats.tables.options import DELIMITERS, TableOptions, option_error
from freshlot.formats.tables.quotes import rows_with_quotes
from freshlot.formats.tables.sheet import Cell, Row, Sheet
from freshlot.formats.values import quote

_LONGEST_LINE = 1_000_000
_OPENING_BYTES = 200_000
_PADDING_AFTER_QUOTE = re.compile(rb'" ++(?=[,;\t|\r\n]|\Z)')
_MARKUP = re.compile(rb"\s*<(?:\?xml|!doctype|html|table|head|meta)\b", re.IGNORECASE)

_WESTERN_LETTERS = "À-ÖØ-öø-ÿŒœŠšŽžŸ"
_NOT_WESTERN = re.compile(
    rf"[^\0-\x7f{_WESTERN_LETTERS}\xa0€£§©®°±²³µ·¼½¾×«»‘’“”„–—…•™ºª]"  # Symbols that names do not hold.
    r"|[^\0-\x7f]{4}|[ÂÃ][^\0-\x7fÀ-ÿ]"  # Another script, or UTF-8 read byte by byte.
    rf"|(?<![A-Za-z{_WESTERN_LETTERS}])[{_WESTERN_LETTERS}]{{2,}}+(?![A-Za-z])"  # No plain letter in a word.
    rf"|[£³¼½¾ª][a-z{_WESTERN_LETTERS}]|[a-z]{{2}}[³¼¾]"  # Where Central European code pages have letters.
)


def read_delimited(body: bytes, charset: str | None, headings: Headings, options: TableOptions) -> Sheet:
    text, is_guessed = _decode(body, options.encoding or charset)
    if _MARKUP.match(text):
        raise FreshlotError(
            "unsupported_media_type",
            "This is a web page or XML, whatever the file's name says. Open it in a spreadsheet program, and "
            "save it as .xlsx or as CSV.",
        )
    if b'" ' in text:
        text = _PADDING_AFTER_QUOTE.sub(b'"', text)
    delimiter = options.delimiter or (
        _find_delimiter(text, headings) if options.has_header else _delimiter_without_header(text)
    )
    return Sheet(_rows(text, delimiter), delimiter, is_guessed)


def check_encoding(sheet: Sheet, cells: Iterable[tuple[int, Cell]]) -> None:
    """Refuse text that was read as Windows-1252 and seems to have been written in another code page."""
    for row, cell in cells if sheet.is_encoding_guessed else ():
        if not str(cell).isascii() and _NOT_WESTERN.search(str(cell)):
            raise option_error(
                "encoding",
                f"The file is not UTF-8, and as Windows-1252 row {row} reads {quote(cell)}. Save it as "
                "UTF-8, or name its encoding, as in encoding=windows-1251.",
            )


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
    lines = _opening_lines(text)

    def merit(delimiter: str) -> tuple[Known, int]:
        rows = [_first_cells(line, delimiter) for line in lines]
        index, known = headings.find_header(rows)
        return known, len(rows[index]) if known.in_all else sum(map(len, rows))

    return max(DELIMITERS.values(), key=merit)


def _delimiter_without_header(text: bytes) -> str:
    """The first that every line holds, the comma last since it may be a decimal mark."""
    lines = [line for line in _opening_lines(text) if line.strip()]
    for delimiter in "\t;|,":
        rows = [_first_cells(line, delimiter) for line in lines]
        is_between_commas = delimiter != "\t" and any(row[0].count(",") > 1 for row in rows)
        if all(len(row) > 1 for row in rows) and not is_between_commas:
            return delimiter
    return max(DELIMITERS.values(), key=lambda delimiter: sum(line.count(delimiter) for line in lines))


def _opening_lines(text: bytes) -> list[str]:
    opening = text[:_OPENING_BYTES].decode(errors="ignore")
    return list(islice(io.StringIO(opening, newline=""), HEADER_SEARCH_ROWS))


def _first_cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter, skipinitialspace=True))


def _rows(text: bytes, delimiter: str) -> Iterator[Row]:
    lines = _lines(text)
    plain = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        if b'"' not in text:
            yield from plain
            return
        for row in rows_with_quotes(lines, delimiter):
            number += 1
            yield row
    except csv.Error:
        raise FreshlotError(
            "malformed_body",
            f"Row {plain.line_num or number + 1} has a quotation mark that is not closed where its cell "
            f"ends, or a cell of more than {csv.field_size_limit():,} characters. Close the quotes, and "
            "write a quotation mark inside them twice.",
        ) from None


def _lines(text: bytes) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="")
    # A line that is too long would cover one of these stretches whole.
    step = _LONGEST_LINE // 2
    has_short_lines = all(text.find(b"\n", at, at + step) >= 0 for at in range(0, len(text) - step + 1, step))
    return stream if has_short_lines else _checked_lines(stream)


def _checked_lines(stream: io.TextIOWrapper) -> Iterator[str]:
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise FreshlotError(
                "too_large", f"A line is longer than {_LONGEST_LINE:,} characters. Put each row on its own."
            )
        yield line
