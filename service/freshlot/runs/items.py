"""A batch's items: kept as text while they travel, and parsed and validated only where they are solved."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Any, NamedTuple, Self

from freshlot.errors import FreshlotError, logged_bug
from freshlot.formats.json_input import MAX_VALUES, parse, parse_clean, parse_closely
from freshlot.formats.json_pieces import Piece
from freshlot.formats.shapes import fold, shape_of
from freshlot.formats.tables.layout import Layout, Record, decode_records
from freshlot.formats.tables.units.conversion import take_statements
from freshlot.formats.tables.units.items import BatchUnits
from freshlot.formats.tidying import tidy
from freshlot.formats.validation import invalid_request, validate_clean, validate_tidied
from freshlot.models.options import Options
from freshlot.models.registry import solvable_named
from freshlot.models.solvable import Data, Outcome, Solvable
from freshlot.runs.defaults import fill_where_applicable, has_null, zero_warnings
from freshlot.runs.joined import Joined
from freshlot_schemas.base import Request
from freshlot_schemas.batch import batch_item

_LONGEST_CLEAN_ITEM = 100_000
"""Bytes. A longer item may be a flood of unknown keys, which tidying refuses far more cheaply."""


class Solved(NamedTuple):
    """Parallel lists, with an entry for each item."""

    ids: list[str | None]
    requests: list[Request | FreshlotError]
    outcomes: list[Outcome]


@dataclass(frozen=True)
class Items:
    """Items of one solvable. However many there are, they pickle as a few blocks of bytes."""

    model: str
    options: Options
    text: bytes
    """Their JSON, joined by commas: objects, or a table's records if there is a `layout`."""
    starts: Sequence[int]
    """Where each item's text starts, and then where another would."""
    defaults: Data = field(default_factory=dict)
    layout: Layout | None = None
    units: BatchUnits = field(default_factory=BatchUnits)
    joined: Joined | None = None
    """If the solvable has labels or tables."""

    @classmethod
    def of(
        cls,
        model: str,
        options: Options,
        pieces: Sequence[Piece],
        defaults: Data,
        layout: Layout | None = None,
        units: BatchUnits | None = None,
    ) -> Self:
        starts = array("q", accumulate([len(piece) + 1 for piece in pieces], initial=0))
        return cls(model, options, b",".join(pieces), starts, defaults, layout, units or BatchUnits())

    @property
    def solvable(self) -> Solvable[Any]:
        return solvable_named(self.model)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def section(self, start: int, stop: int) -> Self:
        starts = self.starts[start : stop + 1]
        joined = self.joined and self.joined.section(start, stop)
        return replace(self, text=self._text(start, stop), starts=starts, joined=joined)

    def solve(self) -> Solved:
        records = self._records()
        ids, requests = self._read(records)
        solvable = self.solvable
        outcomes = [solvable.outcome(request, self.options) for request in requests]
        for at, outcome in enumerate(outcomes):
            if isinstance(outcome, FreshlotError):
                outcomes[at] = self._located(outcome, at, records[at] if self.layout else ())
            elif solvable.unset_as_zero:
                outcome["warnings"] += zero_warnings(solvable, requests[at], self._defaults_of(at)[0])
        return Solved(ids, requests, outcomes)

    def requests(self) -> list[Request | FreshlotError]:
        return self._read(self._records())[1]

    @property
    def labels(self) -> list[str]:
        return list(self.joined.labels) if self.joined else []

    @property
    def kept(self) -> list[str]:
        """The names of the other columns that are carried through."""
        names = [*(self.layout.kept if self.layout else ()), *(self.joined.kept if self.joined else ())]
        return [name for name in names if name not in self.labels]

    def kept_cells(self) -> list[dict[str, str]]:
        """For each item, its labels and its text in the columns that `keep` names."""
        layout, joined = self.layout, self.joined
        own = list(map(layout.kept_cells, self._records())) if layout and layout.kept else []
        if not (joined and (joined.labels or joined.kept)):
            return own
        cells = [(own[at] if own else {}) | joined.kept_cells(at) for at in range(len(self))]
        return [{name: texts[name] for name in (*self.labels, *self.kept)} for texts in cells]

    def _defaults_of(self, at: int) -> tuple[Data, BatchUnits]:
        if self.joined:
            return self.joined.defaults_of(at, self.solvable, self.defaults, self.units)
        return self.defaults, self.units

    def _located(self, error: FreshlotError, at: int, record: Record) -> FreshlotError:
        if not (self.joined and self.joined.has_tables):
            return self.layout.locate(error, record) if self.layout else error
        (data,) = self.section(at, at + 1)._objects([record])
        schema: type[Request] = self.solvable.schema
        given = data if self.layout else tidy(shape_of(batch_item(schema)), data)[0]
        return self.joined.locate(error, at, given if type(given) is dict else {}, self.layout, record)

    def _text(self, start: int, stop: int) -> bytes:
        origin = self.starts[0]
        return self.text[self.starts[start] - origin : max(self.starts[stop] - origin - 1, 0)]

    def _records(self) -> Sequence[Record]:
        """A table's records, and none for JSON items."""
        return decode_records(self.text) if self.layout else []

    def _objects(self, records: Sequence[Record]) -> Iterable[Any]:
        """All at once, which is quick, or else one at a time: together they may hold too much to keep."""
        layout = self.layout
        # Whatever fails here fails again below, for its own item alone.
        with suppress(Exception):
            if not layout:
                objects: list[Any] = parse_clean(b"[%b]" % self.text)
                return objects
            if len(self.text) <= MAX_VALUES:
                return layout.objects(records)
        if layout:
            return (_data_or_error(lambda row: layout.objects([row])[0], record) for record in records)
        return (_data_or_error(parse, self._text(at, at + 1)) for at in range(len(self)))

    def _read(self, records: Sequence[Record]) -> tuple[list[str | None], list[Request | FreshlotError]]:
        solvable = self.solvable
        ids: list[str | None] = []
        requests: list[Request | FreshlotError] = []
        may_be_clean = not (self.units.bear_on_every_item or (self.joined and self.joined.has_tables))
        for at, data in enumerate(self._objects(records)):
            try:
                clean = self._read_clean(solvable, data, at) if may_be_clean else None
                identifier, request = clean or self._read_untidy(solvable.schema, data, at)
            except Exception as error:
                identifier, request = _plain_id(data), logged_bug(error, "An item could not be read.")
            ids.append(identifier)
            requests.append(request)
        return ids, requests

    def _read_clean(self, solvable: Solvable[Any], data: Any, at: int) -> tuple[str | None, Request] | None:
        """The id and request of an item that is valid just as it stands."""
        if type(data) is not dict or self.starts[at + 1] - self.starts[at] > _LONGEST_CLEAN_ITEM:
            return None
        item = data.copy()
        if not _is_plain_id(identifier := item.pop("id", None)):
            return None
        if self.defaults:
            if has_null(item):
                return None
            item = solvable.fill(item, self.defaults)
        request = validate_clean(solvable.schema, item)
        return None if request is None else (identifier if identifier is None else str(identifier), request)

    def _read_untidy(
        self, schema: type[Request], data: Any, at: int
    ) -> tuple[str | None, Request | FreshlotError]:
        if not self.layout and _has_respelt_id(data):
            data = _data_or_error(parse_closely, self._text(at, at + 1))
        if isinstance(data, FreshlotError):
            return None, data
        statements = take_statements(data) if self.layout else []
        item, faults = tidy(shape_of(batch_item(schema)), data)
        if item is None:
            return None, invalid_request(faults)
        identifier = item.pop("id", None)
        defaults, units = self._defaults_of(at)
        if self.joined:
            more_statements, more_faults = self.joined.add_rows(at, item)
            if more_faults:
                return identifier, invalid_request([*faults, *more_faults])
            statements += more_statements
        try:
            filled = fill_where_applicable(self.solvable, item, defaults) if defaults else item
            filled = self.joined.with_ends(at, filled) if self.joined else filled
            if not faults and (statements or units.bear_on_every_item):
                filled, faults = units.apply(item, filled, defaults, statements)
            return identifier, validate_tidied(schema, filled, faults)
        except FreshlotError as error:
            return identifier, error.with_traceback(None)


def _data_or_error(parser: Callable[[Any], Any], source: Any) -> Any:
    try:
        return parser(source)
    except FreshlotError as error:
        return error
    except Exception as error:
        return logged_bug(error, "An item could not be parsed.")


def _plain_id(data: Any) -> str | None:
    identifier = data.get("id") if type(data) is dict else None
    return str(identifier) if identifier is not None and _is_plain_id(identifier) else None


def _is_plain_id(value: Any) -> bool:
    """Whether `str` gives back exactly what was sent."""
    if type(value) is str:
        return value.isascii() or value.isprintable()
    return value is None or (type(value) is int and value != 0)


def _has_respelt_id(data: Any) -> bool:
    """The quick parser forgets how a number was written: 1.50, 1e3, -0."""
    return type(data) is dict and any(
        (type(value) is float or value == 0) and fold(key) == "id" for key, value in data.items()
    )
