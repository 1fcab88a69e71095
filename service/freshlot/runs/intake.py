"""Read the body of a `batch` or a `sensitivity`, as far as the whole request can fail."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from freshlot.errors import Fault, FreshlotError, logged_bug
from freshlot.formats.json_input import check_value_count, json_text, object_from_pairs, read_json
from freshlot.formats.json_output import write_json
from freshlot.formats.json_pieces import Piece, split_array, split_object
from freshlot.formats.query import Query
from freshlot.formats.shapes import fold, shape_of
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
from freshlot.runs.run import Submission
from freshlot.runs.sensitivity.scenarios import Design, Scenarios
from freshlot.runs.sizing import check_count
from freshlot_schemas.base import Request
from freshlot_schemas.batch import batch_item, batch_request, partial_request
from freshlot_schemas.sensitivity import SensitivityOptions, sensitivity_request


class Work(NamedTuple):
    items: Items
    design: Design | None
    table: Report | None = None


def read_batch(submission: Submission, max_rows: int, max_bytes: int) -> Work:
    solvable = solvable_for(submission.model, submission.operation)
    schema: type[Request] = solvable.schema
    own_options, submission = _take_own_options(solvable, submission)
    options = read_options(submission.options)
    settings, statements = _settings(schema, options)
    units = BatchUnits(solvable.has_time_units, solvable.counts_calendar_days, settings=statements)
    if is_table(submission.body, submission.content_type):
        table = read_table(
            submission.body, submission.content_type, batch_item(schema), options, max_rows, max_bytes
        )
        units = replace(
            units, columns=[Statement(column.path, column.unit) for column in table.layout.columns]
        )
        try:
            table.report["notes"] += assumed_units(table.layout.columns, table.first_rows(), units, settings)
        except FreshlotError:
            raise
        except Exception as error:  # A row that meets the same bug later fails alone.
            logged_bug(error, "A table's first rows could not be read.")
            table.report["notes"].append("A fault in Freshlot kept it from noting the units that it assumed.")
        return Work(
            Items.of(solvable.name, own_options, table.records, settings, table.layout, units),
            None,
            table.report,
        )

    _refuse_options(submission, "set")
    text = json_text(submission.body, submission.content_type)
    members = split_object(text)
    if members is None:
        read_json(submission.body, submission.content_type)  # Text that is not JSON at all says so.
        raise FreshlotError("invalid_request", 'Send an object that holds the items: {"items": [...]}.')
    pieces: Sequence[Piece] = ()
    envelope: list[tuple[str, Piece]] = []
    for key, piece in members:
        if fold(key) == "items" and (entries := split_array(piece)) is not None:
            check_count(len(entries), max_rows, "items")
            pieces = entries
            envelope.append((key, b"[]"))
        else:
            envelope.append((key, piece))
    check_value_count(b"".join(piece for _, piece in envelope))
    pairs = [(key, read_json(bytes(piece), "")) for key, piece in envelope]
    request: Any = validate(batch_request(schema, solvable.shared_fields), object_from_pairs(pairs))
    settings |= {name: text for name in solvable.shared_fields if (text := getattr(request, name))}
    defaults = solvable.fill(settings, _given(request.defaults)) if request.defaults else settings
    design = Design.check(solvable, request.sensitivity, "sensitivity.") if request.sensitivity else None
    return Work(Items.of(solvable.name, own_options, pieces, defaults, units=units), design)


def read_sensitivity(submission: Submission) -> Work:
    solvable = SOLVABLES[submission.model]
    schema: type[Request] = solvable.schema
    own_options, submission = _take_own_options(solvable, submission)
    _refuse_options(submission)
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
    if unknown := sorted(others.keys() - TABLE_OPTIONS):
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


def _refuse_options(submission: Submission, *allowed: str) -> None:
    for name, values in submission.options.items():
        if any(values) and name not in allowed:
            raise option_error(name, f"{name} applies only to a batch from a spreadsheet. Remove it.")
