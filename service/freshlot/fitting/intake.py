"""Read the body of a fit: JSON, or a spreadsheet whose options come in the query."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from freshlot.errors import Fault, FreshlotError
from freshlot.fitting.lifetime.records import blanks_may_mean_good
from freshlot.fitting.shared import refusal
from freshlot.formats.json_input import read_json
from freshlot.formats.shapes import fold, shape_of
from freshlot.formats.tables.options import TABLE_OPTIONS, option_error, read_options
from freshlot.formats.tables.reader import Table, is_table, read_table, validate_rows
from freshlot.formats.tables.units.dimensions import dimension_of
from freshlot.formats.tables.units.in_headings import unit_in_heading
from freshlot.formats.tables.units.unit import UnitError
from freshlot.formats.validation import invalid_request, validate
from freshlot_schemas.base import Request
from freshlot_schemas.batch import TableReport
from freshlot_schemas.fit import (
    MAX_OBSERVATIONS,
    DemandFitOptions,
    DemandFitRequest,
    DemandObservation,
    LifetimeFitOptions,
    LifetimeFitRequest,
    LifetimeObservation,
)
from freshlot_schemas.time_units import TimeUnit

RequestT = TypeVar("RequestT", bound=Request)

_FIELD_OF_RECORD = re.compile(r"observations\.(?P<index>[0-9]+)\.(?P<field>\w+)")


@dataclass(frozen=True)
class Upload:
    """A fit's request as it came."""

    body: bytes
    content_type: str
    query: Mapping[str, Sequence[str]]
    """The options that fit a spreadsheet, and those of the fit itself."""
    max_bytes: int

    @property
    def is_table(self) -> bool:
        return is_table(self.body, self.content_type)


@dataclass(frozen=True)
class Intake(Generic[RequestT]):
    """A request, and the spreadsheet from which its records came, if they did."""

    request: RequestT
    table: Table | None = None

    def report(self) -> TableReport | None:
        return TableReport.model_validate(self.table.report) if self.table else None

    def ignored_columns(self) -> dict[str, list[str]]:
        return self.table.kept_columns() if self.table else {}

    def sold_per(self) -> TimeUnit | None:
        """The unit of time in the heading of the quantities, as in "Weekly sales"."""
        for column in self.table.layout.columns if self.table else ():
            if column.path == ("quantity",):
                with suppress(UnitError):
                    return unit_in_heading(column.heading, dimension_of(("demand", "rate"))).time
        return None

    @contextmanager
    def naming_rows(self) -> Iterator[None]:
        """Turn an error about one record into one about its row and column."""
        try:
            yield
        except FreshlotError as error:
            found = error.errors and _FIELD_OF_RECORD.fullmatch(error.errors[0].field)
            if not (found and self.table):
                raise
            field, supplied = found["field"], {column.path[0] for column in self.table.layout.columns}
            if field == "date" and "date" not in supplied and "time" in supplied:
                field = "time"
            fault = invalid_request([Fault(field, error.errors[0].message)])
            raise self.table.locate(fault, int(found["index"])) from None


def read_lifetime(upload: Upload) -> Intake[LifetimeFitRequest]:
    intake = _read(upload, LifetimeFitRequest, LifetimeFitOptions, LifetimeObservation)
    if intake.table and blanks_may_mean_good(intake.request.observations):
        raise refusal(
            "Some rows are marked as spoiled and the others are blank. Say what a blank means, with "
            "set=spoiled:false or set=spoiled:true.",
            "spoiled",
        )
    return intake


def read_demand(upload: Upload) -> Intake[DemandFitRequest]:
    return _read(upload, DemandFitRequest, DemandFitOptions, DemandObservation, keeps_ignored=True)


def _read(
    upload: Upload,
    schema: type[RequestT],
    choices: type[Request],
    row: type[Request],
    keeps_ignored: bool = False,
) -> Intake[RequestT]:
    if not upload.is_table:
        data = read_json(upload.body, upload.content_type)
        for name in upload.query:
            remedy = "Remove it" if name in TABLE_OPTIONS else "With JSON, put it in the body"
            raise option_error(name, f"The query option {name} applies only to a spreadsheet. {remedy}.")
        return Intake(validate(schema, data))
    options = read_options({name: given for name, given in upload.query.items() if name in TABLE_OPTIONS})
    # `set=period:7` is what someone who knows batches would write.
    own = shape_of(choices).names
    pairs = [
        (name, text) for name, given in upload.query.items() if name not in TABLE_OPTIONS for text in given
    ]
    pairs += [(own[fold(name)], text) for name, text in options.settings if fold(name) in own]
    options = replace(options, settings=[pair for pair in options.settings if fold(pair[0]) not in own])
    chosen = dict(validate(choices, _as_data(pairs)))
    try:
        table = read_table(
            upload.body, upload.content_type, row, options, MAX_OBSERVATIONS, upload.max_bytes, keeps_ignored
        )
    except FreshlotError as error:
        if error.code != "too_large":
            raise
        # The reader's remedy is a job, which a fit cannot be.
        cause = error.detail.partition(". ")[0]
        raise FreshlotError("too_large", f"{cause}. Add up like records, or send a sample.") from None
    rows, time_unit = validate_rows(table, row, options, chosen["time_unit"])
    return Intake(schema.model_validate(chosen | {"observations": rows, "time_unit": time_unit}), table)


def _as_data(pairs: Sequence[tuple[str, str]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for name, text in pairs:
        if name == "types":
            data.setdefault(name, []).extend(text.replace(",", " ").replace(";", " ").split())
        elif data.setdefault(name, text) != text:
            raise option_error(name, f"{name} is given more than once. Keep one.")
    return data
