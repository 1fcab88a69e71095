"""No shorter piece of a real result passes for the whole."""

import pytest

from freshlot.cli.completeness import is_whole_csv, is_whole_json
from tests.support.calls import MODEL, catalogue, draws, result
from tests.support.plans import STEADY

PLANS = {"defaults": STEADY, "items": [{"id": "a\r\nb"}, {"id": "c"}]}


@pytest.mark.parametrize(
    ("model", "operation", "body", "items", "rows"),
    [
        (MODEL, "batch", catalogue(1), 1, {}),
        (MODEL, "batch", catalogue(3), 3, {}),
        (MODEL, "batch", catalogue(2) | {"sensitivity": {"vary": [{"parameter": "holding_cost"}]}}, 2, {}),
        (MODEL, "sensitivity", draws(3), None, {}),
        ("plan", "batch", PLANS, 2, {"rows": "orders"}),
    ],
)
def test_only_the_whole_is_whole(client, tmp_path, model, operation, body, items, rows):
    path = client.post(f"/v1/jobs?model={model}&operation={operation}", json=body).headers["location"]
    form = {"format": "csv", **rows}

    def page_from(offset):
        return client.get(f"{path}/result", params=form | {"offset": offset, "limit": 2}).content

    def passes(check, content):
        (tmp_path / "answer").write_bytes(content)
        with (tmp_path / "answer").open("rb") as file:
            return check(file)

    for check, query in ((is_whole_json, {}), (lambda file: is_whole_csv(file, items, page_from), form)):
        whole = result(client, path, params=query).content
        line_ends = [at + 1 for at, byte in enumerate(whole[:-1]) if byte == ord("\n")]
        assert passes(check, whole)
        assert not [size for size in (0, *line_ends, len(whole) - 1) if passes(check, whole[:size])]
