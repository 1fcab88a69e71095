"""Join tables as a batch does, and look at the requests that come of it. Few tests need them solved."""

import json
import pickle
from typing import NamedTuple

import pytest

from freshlot.errors import FreshlotError
from freshlot.runs.run import Submission
from freshlot.runs.splitting import split_into_chunks
from tests.runs.running import decode, parts_of
from tests.support.shops import form

ITEMS = "id,demand.rate,shelf_life,lead_time\nA,10,5,1\nB,20,5,1\n"


class Join(NamedTuple):
    requests: list
    """Each item's fields, or its error."""
    reports: dict


def split(tables, output="json", max_bytes=2**26, **options):
    """`tables` is a body, or the parts of a form. The items are `ITEMS` unless it has its own."""
    body, content_type = form(**{"items": ITEMS} | tables) if isinstance(tables, dict) else (tables, "")
    options = {name: [value] if isinstance(value, str) else value for name, value in options.items()}
    options["set"] = [*options.get("set", ()), "today:2027-03-01"]
    submission = Submission("plan", "batch", body, content_type, options)
    return pickle.loads(pickle.dumps(split_into_chunks(submission, output, 1000, max_bytes)))


def join(tables, **options):
    run = split(tables, **options)
    alone = (pickle.loads(pickle.dumps(run.items.section(at, at + 1))) for at in range(len(run.items)))
    requests = [request for items in alone for request in items.requests()]
    fields = [r if isinstance(r, FreshlotError) else r.model_dump(exclude_unset=True) for r in requests]
    return Join(fields, {"items": run.table} | {report["name"]: report for report in run.tables})


def answer(tables, output="json", **options):
    run = split(tables, output, **options)
    return decode(run.render(parts_of(run)), output)


def errors(tables, **options):
    """Each item's error's detail, or None."""
    return [result.get("error", {}).get("detail") for result in answer(tables, **options)["results"]]


def refusal(tables, **options):
    with pytest.raises(FreshlotError) as caught:
        split(tables, **options)
    return caught.value.detail


def as_json(**members):
    return json.dumps(members).encode()


def pairs(request, table="sales"):
    return [(row["date"], row["quantity"]) for row in request[table]]
