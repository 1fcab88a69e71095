"""`freshlot plan`."""

from collections.abc import Iterator
from typing import Any

import click

from freshlot.cli.report import counted
from freshlot.cli.shop import run_shop, shop_flags
from freshlot.cli.summary import amount, name_of, section, table, warning_lines
from freshlot.formats.csv_output import number_text
from freshlot.models.solvable import Data

_STOCKOUT = "stockout_ahead"


@click.command()
@shop_flags("batch")
def plan(**flags: Any) -> None:
    """Say what to order today, from a shop's exports.

    Each table is a CSV file, a workbook or a JSON list. FILE may hold them all, as the sheets of a workbook
    or as a JSON batch. An option about another table than the items starts with its name, as in
    --map sales/Datum:date.

    Exits with 0 if every item was planned, 3 if only some were or none, 1 if there is no answer at all,
    and 2 for a mistake in the command.
    """
    run_shop("batch", _describe, flags)


def _describe(answer: Data) -> Iterator[str]:
    planned = [result for result in answer["results"] if "solution" in result]
    stockouts = [
        f"{name_of(result)}: {warning['message'].partition(': ')[2].rpartition('. ')[0]}."
        for result in planned
        for warning in result["solution"]["warnings"]
        if warning["code"] == _STOCKOUT
    ]
    yield from section("Will run short", stockouts)
    lots = [(lot, result) for result in planned for lot in result["solution"]["at_risk"]]
    lots.sort(key=lambda found: (found[0]["date"], -found[0]["quantity"]))
    yield from section("Will not sell in time", [_at_risk(*found) for found in lots])
    yield from warning_lines(planned, shown=[_STOCKOUT])
    if planned:
        yield from _orders(planned)


def _at_risk(lot: Data, result: Data) -> str:
    name = f" in lot {lot['lot']}" if "lot" in lot else ""
    share = f"{amount(lot['quantity'])} of {number_text(lot['lot_quantity'])}"
    return f"{name_of(result)}: about {share}{name}, last on sale {lot['date']}."


def _orders(planned: list[Data]) -> Iterator[str]:
    due = [
        (result, result["solution"]["orders"][0]) for result in planned if result["solution"]["order_today"]
    ]
    yield ""
    if not due:
        yield f"Nothing is to be ordered today, of {counted(len(planned), 'item')}."
        return
    days = sorted({order["order_date"] for _, order in due})
    total = sum(order["quantity"] * order["unit_cost"] for _, order in due)
    on = f", {days[0]}" if len(days) == 1 else ""
    yield f"Order today{on}: {len(due):,} of {counted(len(planned), 'item')}, for {total:,.2f}"
    rows = [
        [
            result.get("kept", {}).get("supplier", ""),
            name_of(result),
            number_text(order["quantity"]),
            order["arrival_date"],
            f"{order['quantity'] * order['unit_cost']:,.2f}",
        ]
        for result, order in due
    ]
    rows.sort(key=lambda row: row[0].casefold())
    yield from table(["Supplier", "Item", "Quantity", "Arrives", "Cost"], rows, numeric=(2, 4))
