"""Run a submission as the service does, with the work and each chunk passed through pickle."""

import csv
import io
import json
import pickle

import pytest

from freshlot.errors import FreshlotError
from freshlot.formats.validation import validate
from freshlot.models.registry import MODELS
from freshlot.runs.run import Submission
from freshlot.runs.splitting import split_into_chunks

EOQ = {"demand": {"rate": 100}, "ordering_cost": 50, "holding_cost": 4}
"""The textbook lot size: Q = sqrt(2AD/h) = 50, at a cost rate of sqrt(2ADh) = 200."""


def split(body, operation="batch", model="general", output="json", max_solves=100_000, **options):
    body = json.dumps(body) if isinstance(body, dict) else body
    options = {name: [value] if isinstance(value, str) else value for name, value in options.items()}
    submission = Submission(model, operation, body.encode() if isinstance(body, str) else body, "", options)
    return pickle.loads(pickle.dumps(split_into_chunks(submission, output, max_solves, 2**26)))


def parts_of(work):
    return [pickle.loads(pickle.dumps(chunk))() for chunk in work.chunks]


def run(body, operation="batch", output="json", **arguments):
    work = split(body, operation, output=output, **arguments)
    return decode(work.render(parts_of(work)), output)


def decode(pieces, output):
    text = b"".join(pieces).decode()
    return json.loads(text) if output == "json" else list(csv.DictReader(io.StringIO(text, newline="")))


def refusal(body, operation="batch", **arguments):
    with pytest.raises(FreshlotError) as caught:
        split(body, operation, **arguments)
    return caught.value


def alone(item, model="general"):
    return MODELS[model].solve(validate(MODELS[model].schema, item))


def leaves(data, path=""):
    if not isinstance(data, dict | list):
        return {path: data}
    steps = data.items() if isinstance(data, dict) else enumerate(data)
    return {name: leaf for step, inner in steps for name, leaf in leaves(inner, f"{path}/{step}").items()}


def assert_same(found, expected, tolerance=1e-9):
    assert leaves(found) == {
        path: leaf if isinstance(leaf, str) else pytest.approx(leaf, rel=tolerance, abs=tolerance)
        for path, leaf in leaves(expected).items()
    }
