import csv

import pytest

from freshlot.formats.csv_output import cells, text_cell
from freshlot.models.solution_table import SOLUTION_TABLE
from tests.runs.running import EOQ, alone


@pytest.mark.parametrize(
    "text",
    [
        "=1+1",
        "+1",
        "-1",
        "@SUM(A1)",
        "\t=1",
        "\r=1",
        "  =1",
        "＝1",
        '=HYPERLINK("x","y")',
        "a;=1",
        "a\n=1",
        'a;"=1',
    ],
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_text_becomes_a_formula_whichever_delimiter_is_assumed(text, delimiter):
    line = f"1,{text_cell(text).decode()},2"
    read = [cell for row in csv.reader(line.splitlines(keepends=True), delimiter=delimiter) for cell in row]
    assert not any(cell.lstrip(' "').startswith(tuple("=+-@＝")) for cell in read)


@pytest.mark.parametrize("text", ["007", "a-1", 'Crème, 5" pot', "two\nlines", " padded ", "a=b", "null"])
def test_other_text_comes_back_as_it_was(text):
    assert next(csv.reader([text_cell(text).decode()])) == [text]


@pytest.mark.parametrize(
    ("number", "cell"),
    [
        (999.9999999784, "1000"),
        (0.1 + 0.2, "0.3"),
        (346.41016151377545, "346.4101615"),
        (-2.5e-300, "-2.5e-300"),
        (-0.0, "0"),
        (None, ""),
        (1999999.9957, "2000000"),
        (154321.125, "154321.125"),
        (123456789012.34, "123456789012.34"),
        (1000000001, "1000000001"),
    ],
)
def test_numbers_lose_their_noise_and_nothing_else(number, cell):
    assert cells([number]).decode() == cell


def test_newer_columns_follow_the_error():
    solution = alone(EOQ) | {"time_unit": "week"}
    solution["policy"] |= {"fixed": ["price", "cycle_length"], "order_sequence": [47.99999999999, 60.0]}
    failure = {"error": {"code": "infeasible", "detail": "No."}}
    solved, failed = (
        SOLUTION_TABLE.outcome_rows(holder)[0].decode().split(",")
        for holder in ({"solution": solution}, failure)
    )
    assert list(zip(SOLUTION_TABLE.columns, solved, failed, strict=True))[31:] == [
        ("error.detail", "", "No."),
        ("policy.fixed", "price cycle_length", ""),
        ("time_unit", "week", ""),
        ("policy.order_sequence", "48 60", ""),
    ]
