"""How far plans are from the best. It takes some minutes: `python -m benchmarks.plan_quality`."""

from concurrent.futures import ProcessPoolExecutor
from statistics import fmean, median

from benchmarks.measuring import print_table
from tests.literature.reference import known_demand_plans, uncertain_items
from tests.oracle.plans.cases import large_item
from tests.oracle.plans.known_cases import known_cases
from tests.oracle.plans.small_items import small_items
from tests.support.plan_quality import WARM_UP, against_min_max, answer, gap_of_known, gap_of_uncertain

_LARGE_ITEMS = range(100, 124)
_DAYS, _RUNS = 308, 8


def _gaps_row(name: str, gaps: list[float]) -> list[object]:
    return [name, len(gaps), sum(gap <= 1e-6 for gap in gaps), f"{fmean(gaps):.3%}", f"{max(gaps):.3%}"]


def _rolled_row(seed: int) -> list[float]:
    """Predicted and rolled figures, over the days after the warm-up."""
    request = large_item(seed)
    contest = against_min_max(request, _DAYS, _RUNS)
    days = answer(request | {"plan_days": WARM_UP + _DAYS})["days"][WARM_UP - 1 :]
    total = {name: sum(day[name] for day in days[1:]) for name in days[0] if name != "date"}
    waste = (total["spoiled"] + total["expired"]) / (days[0]["closing_stock"] + total["received"])
    waited = sum(min(day["closing_backlog"], day["demand"]) for day in days[1:])
    fill_rate, rolled = 1 - (total["lost"] + waited) / total["demand"], contest.plans
    return [
        seed,
        request["demand"]["rate"],
        request.get("fill_rate", 0),
        *(round(figure, 3) for figure in (contest.cost_ratio(request), fill_rate, rolled.fill_rate)),
        *(round(figure, 3) for figure in (rolled.fill_rate_error, waste, rolled.waste, rolled.waste_error)),
    ]


def main() -> None:
    with ProcessPoolExecutor() as pool:
        sets = {
            "known demand, reference": (gap_of_known, known_demand_plans()),
            "known demand, seeded": (gap_of_known, known_cases()),
            "uncertain demand, reference": (gap_of_uncertain, uncertain_items()),
            "uncertain demand, seeded": (gap_of_uncertain, small_items()),
        }
        rows = [_gaps_row(name, list(pool.map(gap, items))) for name, (gap, items) in sets.items()]
        print_table("Cost above the optimum", ["Items", "Count", "Within 1e-6", "Mean", "Worst"], rows)
        rolled = list(pool.map(_rolled_row, _LARGE_ITEMS))
    header = [
        "Seed",
        "Rate",
        "Asked",
        "Cost to min/max",
        "Fill, predicted",
        "rolled",
        "±",
        "Waste",
        "rolled",
        "±",
    ]
    print_table(f"{_RUNS} runs of {_DAYS} days", header, rolled)
    print(f"\nMedian cost to min/max: {median(row[3] for row in rolled):.2f}")


if __name__ == "__main__":
    main()
