"""Dates in requests. They are text, because only all of a request's dates together settle how to read one."""

from typing import Any, Literal

from pydantic import Field

DateOrder = Literal["dmy", "mdy"]


def date_field(description: str) -> Any:
    """An optional date."""
    return Field(None, description=f"{description} A date such as 2027-03-01, in any usual spelling.")


def date_order_field() -> Any:
    return Field(
        None,
        description="Whether 3/1/2027 has the day or the month first, where the other dates do not show it.",
    )
