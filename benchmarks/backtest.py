"""Backtests by series: `python -m benchmarks.backtest --sales sales.csv roll,pretzel`, or on simulated ones.

These figures are costs and no times, so they are the same on any machine.
"""

import csv
from collections.abc import Iterator
from contextlib import nullcontext
from datetime import date, timedelta
from pathlib import Path
from statistics import fmean
from time import process_time
from unittest.mock import patch

import click
import numpy as np

from benchmarks.measuring import print_table
from freshlot.formats.validation import validate
from freshlot.models.registry import solvable_for

TERMS = {"unit_cost": 1, "lead_time": 1, "order_multiple": 1}
PRICE, FILL_RATE = 3, 0.95
_SIMULATED_DAYS = 550
_A_MONDAY = date(2025, 9, 1)

Series = tuple[str, list[dict]]


def from_file(path: Path, columns: str) -> Iterator[Series]:
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for name in columns.split(","):
        yield name, [{"date": row["date"], "quantity": float(row[name])} for row in rows]


def simulated() -> Iterator[Series]:
    random, days = np.random.default_rng(0), np.arange(_SIMULATED_DAYS)
    week = np.array([0.8, 0.8, 0.9, 1, 1.3, 1.5, 0.7])[days % 7]

    def around(means: np.ndarray) -> np.ndarray:
        """With a variance of twice the mean."""
        return random.poisson(random.gamma(means, 1))

    kinds = {
        "steady": around(30 * week),
        "no weekly pattern": around(np.full(len(days), 12.0)),
        "drifting": around(40 * week * np.exp(np.cumsum(random.normal(0, 0.03, len(days))))),
        "seasonal": around(40 * week * (1 + 0.6 * np.sin(days * 2 * np.pi / 365))),
        "closed on Sundays": around(30 * week * (days % 7 < 6)),
        "promoted one week in ten": around(25 * week * np.where(random.random(80) < 0.1, 2, 1)[days // 7]),
        "slow": random.poisson(0.7 * week),
        "lumpy": (random.random(len(days)) < 0.3) * (1 + random.poisson(random.gamma(2, 4, len(days)))),
    }
    for name, sold in kinds.items():
        dates = [(_A_MONDAY + timedelta(day)).isoformat() for day in days.tolist()]
        yield (
            name,
            [{"date": day, "quantity": units} for day, units in zip(dates, sold.tolist(), strict=True)],
        )


def policies(sales: list[dict], with_library: bool, **terms: float) -> dict[str, dict]:
    backtest, forecaster = solvable_for("plan", "backtest"), nullcontext()
    if with_library:
        from benchmarks.library_forecast import LibraryForecast

        forecaster = patch("freshlot.models.plan.sales.estimate", LibraryForecast())
    with forecaster:
        return backtest.answer(validate(backtest.schema, TERMS | terms | {"sales": sales}), {})["policies"]


@click.command()
@click.option(
    "--sales",
    "files",
    type=(click.Path(exists=True, dir_okay=False, path_type=Path), str),
    multiple=True,
    help="A CSV file with a date column, and its columns of sales with commas between. Default: simulated.",
)
@click.option("--shelf-life", "shelf_lives", type=int, multiple=True, default=(2, 3), show_default=True)
@click.option("--days-earlier", default=0, help="Leave out so many of the last rows.")
@click.option("--library", is_flag=True, help="Forecast with statsmodels, which you must install.")
@click.option("--fill-rate/--no-fill-rate", default=True, help="Also ask for a fill rate, with no price.")
def main(
    files: list[tuple[Path, str]], shelf_lives: list[int], days_earlier: int, library: bool, fill_rate: bool
) -> None:
    """Freshlot's avoidable cost over that of each simple rule at its best, and its fill rate."""
    series = [one for file in files for one in from_file(*file)] or list(simulated())
    header = ["Series", "Avoidable cost", "Over days_of_cover", "Over min_max"]
    header += [f"Fill rate, asked {FILL_RATE}"] * fill_rate
    for shelf_life in shelf_lives:
        start, figures = process_time(), {}
        for name, all_sales in series:
            sales = all_sales[: len(all_sales) - days_earlier]
            priced = policies(sales, library, shelf_life=shelf_life, price=PRICE)
            own, min_max, cover = (priced[policy]["avoidable_cost"] for policy in priced)
            figures[name] = [own, own / cover, own / min_max]
            if fill_rate:
                asked = policies(sales, library, shelf_life=shelf_life, fill_rate=FILL_RATE)
                figures[name].append(asked["freshlot"]["fill_rate"])
        figures["mean"] = [fmean(column) for column in zip(*figures.values(), strict=True)]
        rows = [[name, f"{own:,.0f}", *(f"{x:.3f}" for x in rest)] for name, (own, *rest) in figures.items()]
        print_table(
            f"A shelf life of {shelf_life} days ({process_time() - start:.0f} s of CPU)", header, rows
        )


if __name__ == "__main__":
    main()
