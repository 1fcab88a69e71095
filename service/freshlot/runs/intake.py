"""Read the body of a `batch` or a `sensitivity`, as far as the whole request can fail."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any, NamedTuple

from freshlot.errors import Fault, FreshlotError, logged_bug
from freshlot.formats.json_input import check_value_count, json_text, object_from_pairs, read_json
from freshlot.formats.json_output import write_json
from freshlot.formats.json_pieces import Piece, split_array, split_object
from freshlot.formats.query import Query
from freshlot.formats.shapes import fold, shape_of
from freshlot.formats.tables.joining.declaration import ITEMS
from freshlot.formats.tables.joining.scopes import (
    DATES,
    JOIN_OPTIONS,
    OPTIONS_FOR_ALL,
    naming,
    options_for,
    take_date_order,
)
from freshlot.formats.tables.joining.sources import File, JsonList, Source, find_sources
from freshlot.formats.tables.options import TABLE_OPTIONS, TableOptions, option_error, read_options
from freshlot.formats.tables.reader import is_table, read_settings, read_table
from freshlot.formats.tables.report import Report
from freshlot.formats.tables.units.assumptions import assumed_units
from freshlot.formats.tables.units.conversion import Statement, take_statements
from freshlot.formats.tables.units.items import BatchUnits
from freshlot.formats.validation import invalid_request, validate
from freshlot.models.options import Options, read_own_options
from freshlot.models.registry import SOLVABLES, solvable_for
from freshlot.models.solvable import Data, Solvable
from freshlot.runs.items import Items
from freshlot.runs.labels import labelled, names_in_json, read_names
from freshlot.runs.run import Submission
from freshlot.runs.sensitivity.scenarios import Design, Scenarios
from freshlot.runs.sizing import check_count
from freshlot_schemas.base import Request
from freshlot_schemas.batch import batch_item, partial_request
from freshlot_schemas.sensitivity import SensitivityOptions, sensitivity_request


class Work(NamedTuple):
    items: Items
    design: Design | None
    table: Report | None = None
    tables: Sequence[Report] = ()


def read_batch(submission: Submission, max_rows: int, max_bytes: int) -> Work:
    solvable = solvable_for(submission.model, submission.operation)
    own_options, submission = _take_own_options(solvable, submission)
    sources = find_sources(
        submission.body, submission.content_type, solvable.tables, submission.options, max_bytes
    )
    file, others = sources.items, sources.others
    is_spreadsheet = not file.is_json and is_table(file.body, file.content_type)
    members = [] if is_spreadsheet else _members(solvable, file, others)
    query = options_for(ITEMS, submission.options, [*others, *sources.declined])
    if order := take_date_order(query):
        query["set"] = [*query.get("set", ()), f"{DATES}:{order}"]
    options = file.fitted(read_options(query))
    settings, statements = _settings(solvable.schema, options)
    units = BatchUnits(solvable.has_time_units, solvable.counts_calendar_days, settings=statements)
    empty = Items.of(solvable.name, own_options, [], settings, units=units)
    if is_spreadsheet:
        with naming(ITEMS) if others else nullcontext():
            work, objects = _read_spreadsheet(empty, file, options, max_rows, max_bytes)
    else:
        _refuse_options(query, "set", *(OPTIONS_FOR_ALL if others else ()))
        work, objects = _read_json(empty, members, max_rows)
    if not (solvable.labels or solvable.tables):
        return work

    defaults = work.items.defaults
    names = read_names(objects, solvable.labels, defaults)
    joined = labelled(names, solvable.labels)
    reports: list[Report] = []
    if others:
        from freshlot.runs.joining import Join  # It loads NumPy.

        join = Join(solvable, names, max_rows, max_bytes)
        join.read(others, submission.options, defaults.get(DATES))
        joined, reports = join.added_to(joined), join.reports
    if work.table:
        work.table["notes"] += sources.unread_sheets([own.get("sheet") for own in (work.table, *reports)])
    return work._replace(items=replace(work.items, joined=joined), tables=reports)


def _read_spreadsheet(
    empty: Items, file: File, options: TableOptions, max_rows: int, max_bytes: int
) -> tuple[Work, Iterable[Data]]:
    """The work, and each item's data if that should be wanted."""
    schema: type[Request] = empty.solvable.schema
    table = read_table(file.body, file.content_type, batch_item(schema), options, max_rows, max_bytes)
    columns = table.layout.columns
    units = replace(empty.units, columns=[Statement(column.path, column.unit) for column in columns])
    try:
        table.report["notes"] += assumed_units(columns, table.first_rows(), units, empty.defaults)
    except FreshlotError:
        raise
    except Exception as error:  # A row that meets the same bug later fails alone.
        logged_bug(error, "A table's first rows could not be read.")
        table.report["notes"].append("A fault in Freshlot kept it from noting the units that it assumed.")
    items = Items.of(empty.model, empty.options, table.records, empty.defaults, table.layout, units)
    return Work(items, None, table.report), table.rows()


def _members(solvable: Solvable[Any], file: File, tables: dict[str, Source]) -> list[tuple[str, Piece]]:
    """Those of a JSON batch, less its tables, which are entered in `tables`."""
    text = json_text(file.body, file.content_type)
    members = split_object(text)
    if members is None and file.is_part and file.is_json:
        return [(ITEMS, text)]
    if members is None:
        read_json(file.body, file.content_type)  # Text that is not JSON at all says so.
        raise FreshlotError("invalid_request", 'Send an object that holds the items: {"items": [...]}.')
    names = {fold(table.name): table.name for table in solvable.tables}
    for key, piece in members:
        if (name := names.get(fold(key))) in tables:
            raise invalid_request([Fault(name, "This table is given more than once. Keep one.")])
        if name:
            tables[name] = JsonList(piece)
    return [(key, piece) for key, piece in members if fold(key) not in names]


def _read_json(empty: Items, members: list[tuple[str, Piece]], max_rows: int) -> tuple[Work, Iterable[Data]]:
    solvable = empty.solvable
    pieces: Sequence[Piece] = ()
    envelope: list[tuple[str, Piece]] = []
    for key, piece in members:
        if fold(key) == ITEMS and (entries := split_array(piece)) is not None:
            check_count(len(entries), max_rows, ITEMS)
            pieces = entries
            envelope.append((key, b"[]"))
        else:
            envelope.append((key, piece))
    check_value_count(b"".join(piece for _, piece in envelope))
    pairs = [(key, read_json(bytes(piece), "")) for key, piece in envelope]
    request: Any = validate(solvable.batch_schema, object_from_pairs(pairs))
    shared = {name: text for name in solvable.shared_fields if (text := getattr(request, name))}
    settings = empty.defaults | shared
    defaults = solvable.fill(settings, _given(request.defaults)) if request.defaults else settings
    design = Design.check(solvable, request.sensitivity, "sensitivity.") if request.sensitivity else None
    items = Items.of(empty.model, empty.options, pieces, defaults, units=empty.units)
    return Work(items, design), names_in_json(pieces, solvable.labels)


def read_sensitivity(submission: Submission) -> Work:
    solvable = SOLVABLES[submission.model]
    schema: type[Request] = solvable.schema
    own_options, submission = _take_own_options(solvable, submission)
    _refuse_options(submission.options)
    request: Any = validate(sensitivity_request(schema), read_json(submission.body, submission.content_type))
    # A plain class, since the request's own is made at run time and would not pickle.
    options = SensitivityOptions(**{name: getattr(request, name) for name in SensitivityOptions.model_fields})
    design = Design.check(solvable, options)
    for index, axis in enumerate(Scenarios(solvable, design, request.base).axes):
        if reason := Scenarios.obstacle(axis):
            raise invalid_request([Fault(f"vary.{index}.parameter", reason)])
    return Work(Items.of(solvable.name, own_options, [write_json(_given(request.base))], {}), design)


def _take_own_options(solvable: Solvable[Any], submission: Submission) -> tuple[Options, Submission]:
    """The values of the solvable's own options, and the submission without them.

    A shared field's option becomes the `set` that it stands for.
    """
    given = [(name, value) for name, values in submission.options.items() for value in values]
    values = read_own_options(solvable.options, submission.operation, Query(given, list(submission.options)))
    others = {name: texts for name, texts in submission.options.items() if name not in values}
    if shared := [f"{name}:{text}" for name in solvable.shared_fields for text in others.pop(name, ())]:
        others["set"] = [*others.get("set", ()), *shared]
    if unknown := sorted(others.keys() - TABLE_OPTIONS - set(JOIN_OPTIONS if solvable.tables else ())):
        name = unknown[0]
        raise option_error(
            name, f"A {submission.operation} of {submission.model} has no option {name}. Remove it."
        )
    return values, replace(submission, options=others)


def _given(request: Request) -> Data:
    return request.model_dump(exclude_unset=True, exclude_none=True)


def _settings(schema: type[Request], options: TableOptions) -> tuple[Data, list[Statement]]:
    """The values of the `set` options, and the units that came with them."""
    data = read_settings(shape_of(schema), options)
    statements = take_statements(data)
    try:
        return _given(validate(partial_request(schema), data)) if data else {}, statements
    except FreshlotError as error:
        raise FreshlotError(error.code, f"In the set option, {error.detail}", error.errors) from None


def _refuse_options(query: Mapping[str, Sequence[str]], *allowed: str) -> None:
    for name, values in query.items():
        if any(values) and name not in allowed:
            raise option_error(name, f"{name} applies only to a batch from a spreadsheet. Remove it.")
