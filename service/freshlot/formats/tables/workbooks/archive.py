"""The zip archive of XML that an .xlsx or .ods workbook is, and the limits on its size."""

import io
import re
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from freshlot.errors import FreshlotError

Attributes = dict[str, str]

_MAX_MEMBERS = 2000
_LONGEST_STRETCH = 8 * 2**20
"""Bytes of XML in which no row and no shared text ends. No real workbook comes near."""
_END_OF_ROW_OR_TEXT = re.compile(rb"</(?:\w+:)?(?:row|table-row|si)>")


def too_large(reason: str) -> FreshlotError:
    return FreshlotError("too_large", f"The workbook {reason}. Save the sheet as CSV, or split it.")


class Archive:
    def __init__(self, body: bytes, max_bytes: int) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(body))
        self._check_size(max_bytes)
        # Some writers use capitals or backslashes.
        self._members = {name.replace("\\", "/").lower(): name for name in self._zip.namelist()}

    def __contains__(self, member: str) -> bool:
        return member.lower() in self._members

    def walk(
        self,
        member: str,
        on_start: Callable[[str, Attributes], None],
        on_end: Callable[[str], None] = lambda tag: None,
        on_text: Callable[[str], None] | None = None,
    ) -> None:
        """Stream a member's XML. Tags come without their prefix, which each writer chooses freely."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda tag, attributes: on_start(tag.rpartition(":")[2], attributes)
        parser.EndElementHandler = lambda tag: on_end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = on_text
        parser.EntityDeclHandler = _refuse_entity
        with self._zip.open(self._members[member.lower()]) as stream:
            parser.ParseFile(stream)

    def elements(self, member: str, *tags: str) -> list[tuple[str, Attributes]]:
        """The elements with these tags, in order, and none if the member is missing."""
        found: list[tuple[str, Attributes]] = []

        def collect(tag: str, attributes: Attributes) -> None:
            if tag in tags:
                found.append((tag, without_prefixes(attributes)))

        if member in self:
            self.walk(member, collect)
        return found

    def _check_size(self, max_bytes: int) -> None:
        """zipfile reads no more than a member's stated size, and fails one that holds more."""
        members = self._zip.infolist()
        if len(members) > _MAX_MEMBERS or sum(member.file_size for member in members) > max_bytes:
            raise too_large(f"unpacks to more than {max_bytes:,} bytes or {_MAX_MEMBERS:,} parts")
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("a compression that workbooks do not use")
            with self._zip.open(member) as stream:
                while block := stream.read(_LONGEST_STRETCH):
                    if not member.filename.endswith((".xml", ".rels")):
                        break
                    if len(block) == _LONGEST_STRETCH and not _END_OF_ROW_OR_TEXT.search(block):
                        raise too_large("holds too much besides its rows")


def without_prefixes(attributes: Attributes) -> Attributes:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


def _refuse_entity(*declaration: object) -> None:
    raise ValueError("entities could expand without limit")
