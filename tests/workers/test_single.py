"""Whatever makes a single solve slow, it can be given up, and so never holds the event loop."""

import json
from functools import partial

import pytest

from freshlot.allowance import AllowanceSpent, within_allowance
from freshlot.models.registry import MODELS
from freshlot.workers.single import solve_json
from tests.support.calls import HARD_ITEM


@pytest.mark.parametrize(
    ("item", "curve_points"),
    [(HARD_ITEM, 0), (MODELS["general"].example, 10_000), ({"a field that nobody has sent before": 1}, 0)],
    ids=["a hard search", "a long curve", "the search for a near name"],
)
def test_slow_work_asks_whether_its_time_is_up(item, curve_points):
    task = partial(solve_json, "general", json.dumps(item).encode(), "", {"curve": curve_points})
    with pytest.raises(AllowanceSpent):
        within_allowance(-1, task)
