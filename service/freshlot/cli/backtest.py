"""`freshlot backtest`."""

from collections.abc import Iterator
from typing import Any

import click

from freshlot.cli.shop import run_shop, shop_flags
from freshlot.cli.summary import name_of, table, warning_lines, wrapped
from freshlot.models.solvable import Data

_OWN_POLICY = "freshlot"
_SHOWN_BY_ITEM = "simple_rule_wins"


@click.command()
@shop_flags("backtest")
def backtest(**flags: Any) -> None:
    """Show what these plans would have cost on past sales, beside two simple rules.

    It takes the files and options of `freshlot plan`, and exits as that does. The items need sales. Each
    item takes a second or two.
    """
    run_shop("backtest", _describe, flags)


def _describe(answer: Data) -> Iterator[str]:
    tested = [result for result in answer["results"] if "solution" in result]
    if not tested:
        return
    yield from warning_lines(tested, shown=[_SHOWN_BY_ITEM])
    yield from ("", "Avoidable cost by item, the least saving first")
    by_saving = sorted(tested, key=lambda result: result["solution"]["saving"])
    header = ["Item", "Freshlot", "Better rule", "Saving", "Fill rate", "Waste"]
    yield from table(header, list(map(_item_row, by_saving)), numeric=range(1, 6))

    first = min(result["solution"]["from"] for result in tested)
    last = max(result["solution"]["to"] for result in tested)
    yield from ("", f"In all, from {first} to {last}")
    totals = answer["totals"]
    rows = [
        [name, f"{own['avoidable_cost']:,.2f}", *_shares(own)] for name, own in totals["policies"].items()
    ]
    yield from table(["Policy", "Avoidable cost", "Fill rate", "Waste"], rows, numeric=range(1, 4))
    yield from ("", *wrapped(totals["verdict"]))


def _item_row(result: Data) -> list[str]:
    own, saving = result["solution"]["policies"][_OWN_POLICY], result["solution"]["saving"]
    costs = (own["avoidable_cost"], own["avoidable_cost"] + saving, saving)
    return [name_of(result), *(f"{cost:,.2f}" for cost in costs), *_shares(own)]


def _shares(policy: Data) -> list[str]:
    return [f"{policy['fill_rate']:.1%}", f"{policy['waste_share']:.1%}"]
