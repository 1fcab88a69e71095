"""The long-run cost of following `order_today`, worked out exactly, against the least that there is."""

from statistics import fmean

import pytest

from tests.literature.reference import uncertain_items
from tests.oracle.plans.small_items import small_items
from tests.support.plan_quality import gap_of_uncertain


@pytest.mark.parametrize("rows", [uncertain_items, small_items])
def test_orders_cost_little_more_than_the_best(rows):
    gaps = [gap_of_uncertain(row) for row in rows()]
    assert fmean(gaps) <= 0.005
    assert -1e-4 <= min(gaps) <= max(gaps) <= 0.02
