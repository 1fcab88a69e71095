import csv

import pytest

from freshlot.formats.csv_output import number_cells, text_cell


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
    cells = [cell for row in csv.reader(line.splitlines(keepends=True), delimiter=delimiter) for cell in row]
    assert not any(cell.lstrip(' "').startswith(tuple("=+-@＝")) for cell in cells)


@pytest.mark.parametrize("text", ["007", "a-1", 'Crème, 5" pot', "two\nlines", " padded ", "a=b", "null"])
def test_other_text_comes_back_as_it_was(text):
    assert next(csv.reader([text_cell(text).decode()])) == [text]


def test_numbers_keep_every_digit_and_their_sign():
    cells = number_cells([0.1 + 0.2, None, -2.5e-300]).split(b",")
    assert [float(cell) if cell else None for cell in cells] == [0.1 + 0.2, None, -2.5e-300]
