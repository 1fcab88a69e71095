"""Read a table as the tests of this folder do."""

from typing import Literal

import pytest
from pydantic import create_model

from freshlot.errors import FreshlotError
from freshlot.formats.tables.options import read_options
from freshlot.formats.tables.reader import read_table, validate_rows
from freshlot_schemas.base import Request
from freshlot_schemas.batch import batch_item
from freshlot_schemas.general import General

Observation = create_model(
    "Observation",
    __base__=Request,
    age=float,
    spoiled=(bool, True),
    count=(int, 1),
    store=(Literal["cold", "warm"], "cold"),
)


def rows(body, schema=None, content_type="text/csv", max_rows=1000, max_bytes=2**24, **query):
    schema = schema or batch_item(General)
    options = read_options({k: [v] if isinstance(v, str) else v for k, v in query.items()})
    body = body.encode() if isinstance(body, str) else body
    table = read_table(body, content_type, schema, options, max_rows, max_bytes)
    return [row.model_dump(exclude_unset=True) for row in validate_rows(table, schema, options)[0]]


def refusal(body, **arguments):
    with pytest.raises(FreshlotError) as caught:
        rows(body, **arguments)
    return caught.value
