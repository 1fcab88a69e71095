"""A job's result, restated from its stored parts."""

from functools import cache

import pytest

from freshlot.models.registry import MODELS
from freshlot.runs import splitting
from freshlot.runs.splitting import restate
from tests.runs.running import EOQ, decode, parts_of, split

RANDOM = {"design": "random", "samples": 9}
ITEMS = [{**EOQ, "id": n, "ordering_cost": n - 1.5} for n in range(11)]
REQUESTS = {
    "batch": ("batch", {"items": ITEMS}),
    "small studies": (
        "batch",
        {"items": ITEMS[:6], "sensitivity": {"vary": [{"parameter": "unit_cost", "values": [1]}]}},
    ),
    "large studies": (
        "batch",
        {"items": [*ITEMS[1:4], {**EOQ, "holding_cost": 0}, {}], "sensitivity": RANDOM},
    ),
    "one at a time": ("sensitivity", {"base": EOQ}),
    "random": ("sensitivity", {"base": EOQ, **RANDOM}),
}


@cache
def solved(name, output="json"):
    operation, body = REQUESTS[name]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(splitting, "chunk_size", lambda *_: 4)
        work = split(body, operation, output=output)
    parts = parts_of(work)
    return operation, parts, b"".join(work.render(iter(parts)))


@pytest.mark.parametrize("name", REQUESTS)
@pytest.mark.parametrize("output", ["json", "csv"])
def test_the_whole_result_is_the_direct_answer(name, output):
    operation, parts, _ = solved(name)
    assert b"".join(restate(MODELS["general"], operation, parts, output)) == solved(name, output)[2]


@pytest.mark.parametrize("name", REQUESTS)
@pytest.mark.parametrize("limit", [1, 3, 4, 100])
def test_pages_add_up_to_the_whole(name, limit):
    operation, parts, text = solved(name)
    whole = decode([text], "json")
    paged = "results" if operation == "batch" else "scenarios"
    entries, rows, offset = [], [], 0
    while offset is not None:
        page = decode(restate(MODELS["general"], operation, parts, "json", offset, limit), "json")
        rows += decode(restate(MODELS["general"], operation, parts, "csv", offset, limit), "csv")
        entries += page[paged]
        offset = page.pop("next_offset", None)
        on_page = whole.keys() - {paged, *(["percentiles"] if offset else [])}
        assert page == {paged: page[paged], **{key: whole[key] for key in on_page}}
    assert entries == whole[paged]
    assert rows == decode([solved(name, "csv")[2]], "csv")
    assert decode(restate(MODELS["general"], operation, parts, "json", 10**9, limit), "json")[paged] == []


def test_a_page_reads_only_its_own_parts():
    operation, parts, _ = solved("batch")
    stored = [part if at == 1 else part._replace(data=None) for at, part in enumerate(parts)]
    page = decode(restate(MODELS["general"], operation, stored, "json", 5, 2), "json")
    assert [result["id"] for result in page["results"]] == ["5", "6"]
