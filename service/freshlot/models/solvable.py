"""What something that can be solved declares. Routes, batches, jobs, the command and the page follow."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from freshlot.allowance import AllowanceSpent
from freshlot.errors import FreshlotError, logged_bug
from freshlot.formats.csv_output import CsvTable
from freshlot.formats.shapes import Shape, shape_of
from freshlot.formats.tables.joining.declaration import SideTable
from freshlot.models.options import Option, Options
from freshlot_schemas.base import Answer, Request
from freshlot_schemas.batch import batch_request
from freshlot_schemas.envelopes import Envelopes, envelopes_of

RequestT = TypeVar("RequestT", bound=Request)

Data: TypeAlias = dict[str, Any]
"""A JSON object. Answers are plain data, as a catalogue has too many to build Pydantic objects for."""

Outcome: TypeAlias = Data | FreshlotError

_EXTREME = 1e30


class Objective(NamedTuple):
    """What an answer minimised or maximised. Only values of the same name are compared."""

    name: str
    value: float
    per: str | None = None
    """The unit of time, if the value is a rate and the unit is known."""


class Movement(NamedTuple):
    """How sensitivity moves a parameter."""

    is_whole: bool = False
    """In whole numbers, such as days. An integer field always does."""
    by_default: bool = True
    """Whether it moves when the request names no parameter."""
    step_percent: float | None = None
    """The step each way for its elasticity, where answers are too coarse for a derivative."""


class Solvable(ABC, Generic[RequestT]):
    """Subclass it, and enter an instance in `registry.SOLVABLES`. docs/declaring.md is the guide."""

    name: str
    summary: str
    schema: type[RequestT]
    example: Data
    answer_schema: type[Answer]
    csv_tables: Mapping[str, CsvTable]
    """The first is the default. If there are more, `?rows=` chooses one by its name."""
    figures: Mapping[str, Callable[[Data], float]]
    """What sensitivity reports beside the objective, and how each is read from an answer."""
    options: Sequence[Option] = ()
    always_in_worker: bool = False
    """Set it unless a solve is usually quick and calls `check_allowance` at least every millisecond."""
    counts_calendar_days: bool = False
    """Whether a time with no unit is in days, whatever units a spreadsheet states for other fields."""
    shared_fields: tuple[str, ...] = ()
    """Text fields that a batch may give once for all its items: beside `items`, or as a query option."""
    labels: Sequence[str] = ()
    """Text fields that each result of a batch carries, beside its id."""
    unset_as_zero: Sequence[str] = ()
    """Fields whose 0 may mean "not set". An item whose 0 overrides a default is told so in its `warnings`."""
    tables: Sequence[SideTable] = ()
    """Those that may stand beside a batch's items, and are joined to them."""

    @abstractmethod
    def compute(self, request: RequestT, options: Options) -> Data:
        """The data of an `answer_schema`, or a raised `FreshlotError`. Others call `answer`."""

    @abstractmethod
    def objective(self, answer: Data) -> Objective: ...

    @abstractmethod
    def chart(self, request: RequestT, options: Options) -> bytes:
        """Solve the request and draw the answer as SVG. This always runs in a worker."""

    @abstractmethod
    def effort(self, request: RequestT) -> float:
        """A guess at the microseconds that a solve takes. A wrong one costs only balance between workers."""

    def bulk(self, request: RequestT, options: Options) -> float:
        """How many ordinary answers, of about a kilobyte, this one counts as against the limit on solves."""
        return 1

    @property
    def path(self) -> str:
        """Its routes are `solve`, `batch` and `sensitivity` under this."""
        return f"/v1/{self.name}"

    def operation_id(self, operation: str) -> str:
        return f"{operation}_{self.name.replace('-', '_').replace('/', '_')}"

    @property
    def envelopes(self) -> Envelopes:
        return envelopes_of(self.answer_schema, tuple(self.figures))

    @property
    def batch_schema(self) -> type[Request]:
        schema: type[Request] = self.schema
        return batch_request(schema, self.shared_fields, tuple((own.name, own.row) for own in self.tables))

    @property
    def batch_example(self) -> Data:
        return {"defaults": self.example, "items": [{"id": "SKU-1"}, {"id": "SKU-2"}]}

    @cached_property
    def shape(self) -> Shape:
        schema: type[Request] = self.schema
        return shape_of(schema)

    @cached_property
    def has_time_units(self) -> bool:
        return "time_units" in self.schema.model_fields

    def movement(self, parameter: str) -> Movement | None:
        """For a numeric field, dotted as in `price_breaks.0.unit_cost`. None if it may not move."""
        return Movement()

    def fill(self, item: Data, defaults: Data) -> Data:
        """A batch's item, which is not yet validated, over its defaults. Neither may be changed."""
        filled = defaults | item
        for name, own in item.items():
            if type(own) is dict and type(defaults.get(name)) is dict:
                filled[name] = defaults[name] | own
        return filled

    def inapplicable_defaults(self, filled: Data, item: Data) -> Iterable[str]:
        """Dotted fields to drop from `filled`, unless they are the item's own, lest the schema refuse them.

        Each is dropped as it is named, so a later test sees what the earlier ones left.
        """
        return ()

    def answer(self, request: RequestT, options: Options) -> Data:
        """As `compute`, with a bug logged and raised as `internal_error`."""
        try:
            return self.compute(request, options)
        except (FreshlotError, AllowanceSpent, MemoryError):
            raise
        except Exception as error:
            raise self._explained(error, request) from None

    def outcome(self, request: RequestT | FreshlotError, options: Options) -> Outcome:
        """The answer or its error. A request that is already an error stays so."""
        if isinstance(request, FreshlotError):
            return request
        try:
            return self.answer(request, options)
        except FreshlotError as error:
            return error.with_traceback(None)

    def csv_table(self, rows: str | None) -> CsvTable:
        """The table that `?rows=` names."""
        name = rows.lower() if rows else next(iter(self.csv_tables))
        if name not in self.csv_tables:
            detail = f"For {self.name}, set the option rows to one of {', '.join(self.csv_tables)}."
            raise FreshlotError.blaming("invalid_request", detail, "rows")
        return self.csv_tables[name]

    def _explained(self, error: Exception, request: RequestT) -> FreshlotError:
        """Only overflow or underflow beside an extreme number is the request's doing. The rest are bugs."""
        extreme = list(_extreme_fields(request.model_dump(), ""))
        if extreme and isinstance(error, ArithmeticError):
            detail = f"The size of {', '.join(extreme)} takes the arithmetic beyond floating point. Check it."
            return FreshlotError.blaming("out_of_range", detail, *extreme)
        return logged_bug(error, f"The {self.name} solver failed on an item.")


def choice_of_rows(solvables: Iterable[Solvable[Any]]) -> list[str]:
    """The names of the CSV tables of those that have more than one."""
    choices = [solvable.csv_tables for solvable in solvables if len(solvable.csv_tables) > 1]
    return list(dict.fromkeys(name for tables in choices for name in tables))


def _extreme_fields(value: Any, path: str) -> Iterator[str]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _extreme_fields(inner, f"{path}.{name}" if path else name)
    elif isinstance(value, list):
        if any(any(_extreme_fields(entry, path)) for entry in value):
            yield path
    elif isinstance(value, float) and value and not 1 / _EXTREME < abs(value) < _EXTREME:
        yield path
