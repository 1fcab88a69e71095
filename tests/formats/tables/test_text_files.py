import random

import pytest

from freshlot.errors import FreshlotError
from freshlot.formats.tables.reader import is_table
from tests.formats.tables.reading import Observation, refusal, rows

CLEAN = "id,demand.rate,holding_rate\n007,1250.5,0.007\nCrème,40,\n"
EXPECTED = [
    {"id": "007", "demand": {"rate": 1250.5}, "holding_rate": 0.007},
    {"id": "Crème", "demand": {"rate": 40}},
]

SAME_TABLE = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "windows": CLEAN.encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "pipes": CLEAN.replace(",", "|"),
    "german": "sep=;\nID;Demand Rate;Holding-Rate\n007;1.250,5;0,7 %\nCrème;40;\n",
    "french": "id;demand.rate;holding_rate\n007;1\u202f250,5;0,007\nCrème;40;\n",
    "swiss": "id;demand.rate;holding_rate\n007;1’250.5;.007\nCrème;40;\n",
    "quoted": 'id, demandRate, holdingRate\n"007" , "1,250.5" , 7E-3\n Crème\u00a0, ４０ , \n',
    "titles": "Price list, May\nPrice,12\n,,\n" + CLEAN + ",,\n \n",
    "empty edges": ",id,demand.rate,holding_rate,\n,007,1250.5,0.007,\n\n,Crème,40,,\n",
    "short row": CLEAN.replace("40,", "40"),
    "page break": CLEAN.replace("Crème", "id,demand.rate,holding_rate\nCrème"),
    "totals": CLEAN + "Total:,1290.5,\n",
    "units": CLEAN.replace("007,1", ",kg/day,1/day\n007,1"),
    "fenced": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("body", SAME_TABLE.values(), ids=SAME_TABLE)
def test_a_table_reads_the_same_however_it_was_saved(body):
    assert rows(body) == EXPECTED


def test_a_product_called_total_is_kept():
    assert rows(CLEAN + "Total,17,\n")[-1] == {"id": "Total", "demand": {"rate": 17}}


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("0.5-", -0.5),
        ("(0.5)", -0.5),
        ("−0,5", -0.5),
        ("$1,250.00", 1250),
        ("12,34,567", 1234567),
        ("1,2500", 1.25),
        ("0,125", 0.125),
        ("1.250.000", 1250000),
        ("-5%", -0.05),
    ],
)
def test_a_number_with_one_reading_needs_no_option(cell, number):
    assert rows(f"id;discount_rate\na;{cell}")[0]["discount_rate"] == number


@pytest.mark.parametrize(
    "cell",
    [
        "n/a",
        "-",
        "#DIV/0!",
        "5 kg",
        "nan",
        "inf",
        "1e999",
        "1_000",
        "1.2.3",
        "12 5",
        "10²",
        "TRUE",
        "(5",
        "-5-",
        ".",
    ],
)
def test_a_cell_that_is_no_number_is_named_by_row_and_column(cell):
    ((field, message),) = refusal(f"Title\n\nid;Discount rate\na;1\n\nb;{cell}").errors
    assert field == "discount_rate"
    assert message.startswith("Row 6, column B (Discount rate): ")


@pytest.mark.parametrize(
    "body", ['id,price\na,"1,250"', "id;price\na;1,250", "id;price\na;1.250", "id\tprice\na\t1,250"]
)
def test_an_ambiguous_number_asks_for_the_option_that_settles_it(body):
    error = refusal(body)
    assert "Row 2, column B (price)" in error.detail
    assert "decimal=point or decimal=comma" in error.detail
    assert {rows(body, decimal=mark)[0]["price"] for mark in ("point", "comma")} == {1.25, 1250}


@pytest.mark.parametrize(
    ("body", "price"),
    [
        ("price,unit_cost\n1.250,3", 1.25),
        ('price,unit_cost\n"1,250",0.5', 1250),
        ("price;unit_cost\n1,250;0,5", 1.25),
        ("price;unit_cost\n1.250;0,5", 1250),
        ("price;unit_cost\n1,250;0.5\n0,5;0.6\n1;0.7\n2;0.8", 1.25),
        ("price;unit_cost\n1.250;0.5\n1;0,6\n1;0.7\n2;0.8", 1.25),
        ("price;unit_cost\n1,250;1\n" + "1;1\n" * 900 + "1;0,5", 1.25),
    ],
    ids=["commas between", "point", "comma", "thousands", "own column first", "one typo", "far below"],
)
def test_other_numbers_settle_an_ambiguous_one(body, price):
    assert rows(body)[0]["price"] == price


def test_one_stray_comma_does_not_turn_a_point_into_thousands():
    assert "ambiguous" in refusal('price\n1.250\n"1,5"').detail
    assert rows('price\n1.250\n"1,5"\n"2,5"\n"0,5"')[0]["price"] == 1250


def test_ids_and_ignored_columns_do_not_settle_the_mark():
    assert "ambiguous" in refusal("id;price;note\n1.5;1,250;2.5", ignore="note").detail


def test_a_named_mark_is_not_overruled():
    assert "decimal point" in refusal("id;price\na;1,5", decimal="point").detail


@pytest.mark.parametrize(
    ("name", "encoding"), [("Сыр", "cp1251"), ("牛奶", "gbk"), ("Masło", "cp1250"), ("牛乳", "cp932")]
)
def test_another_code_page_is_not_guessed(name, encoding):
    body = f"id,price\n{name},2".encode(encoding)
    assert refusal(body).errors[0].field == "encoding"
    assert rows(body, encoding=encoding)[0]["id"] == name
    assert rows(body, content_type=f"text/csv; charset={encoding}")[0]["id"] == name
    assert rows(body, ignore="id") == [{"price": 2}]


def test_utf8_with_a_stray_byte_is_not_misread():
    assert refusal("id,price\nCrème,1\n".encode() + b"Caf\xe9,2").errors[0].field == "encoding"
    assert refusal("id,price\na,1 €\n".encode() + b"Caf\xe9,2").errors[0].field == "encoding"


BREAKS = [{"quantity": 100, "unit_cost": 4.5}, {"quantity": 1000, "unit_cost": 4}]


@pytest.mark.parametrize(
    "body",
    [
        "price_breaks,id\n100:4.5; 1000:4,a",
        "price_breaks,id\n100 : 4.5 1000 : 4,a",
        "price_breaks;id\n100:4,5|1.000:4;a",
        'price_breaks,id\n"[{""quantity"":100,""unit_cost"":4.5},{""quantity"":1000,""unit_cost"":4}]",a',
        "price_breaks.0.quantity,price_breaks.0.unit_cost,price_breaks.1.quantity,price_breaks.1.unit_cost\n100,4.5,1000,4",
        "Price breaks 2 quantity,Price breaks 2 unit cost,Price breaks 1 quantity,"
        "Price breaks 1 unit cost,Price breaks 3 quantity\n1000,4,100,4.5,",
    ],
)
def test_price_breaks_fit_a_cell_or_numbered_columns(body):
    assert rows(body)[0]["price_breaks"] == BREAKS


@pytest.mark.parametrize(
    "cell", ["100;200;300", "100 200 300", "100, 200, 300", "[100,200,300]", "100|200|300|"]
)
def test_a_list_of_numbers_fits_a_cell(cell):
    assert rows(f'id,demand.rates\na,"{cell}"')[0]["demand"]["rates"] == [100, 200, 300]


@pytest.mark.parametrize(
    ("body", "query", "words"),
    [
        ("id,holdng cost\na,1", {}, 'Row 1, column B: "holdng cost" is no field. Did you mean holding_cost?'),
        ("id,price,Price\na,1,2", {}, "column C gives what column B (price) already does"),
        ("demand.rates.1,demand.rates\n1,2", {}, "already does"),
        ("id,price\na,1,5", {}, "Row 2: there are 3 cells under 2 headings"),
        ("id,price,lead_time\na,1,5,\nb,1,", {}, "Row 2: there are 4 cells under 3 headings"),
        (",id,price\n0,a,1", {}, "ignore=A"),
        ('id,price\n"a,1\nb,2', {}, "Row 2 has a quotation mark"),
        ('id,demand.rates\na,"100,200"', {"decimal": "point"}, "Write a; b; c."),
        ("id,price_breaks\na,100", {}, "quantity:unit_cost"),
        ("demand.rates.1,demand.rates.2\n,5", {}, "column A (demand.rates.1)"),
        ("demand.rates.1,demand.rates.3\n4,5", {}, "none for entry 2"),
        (CLEAN, {"max_bytes": 3}, "more than 1 rows"),
        ("price,holding_cost\n$,%\n2,5", {}, "column B (holding_cost): holding_cost cannot be a percentage"),
        ("price,holding_rate\n#N/A,n/a\n2,5", {}, "Row 2, column A"),
        ("\n,,\n", {}, "empty"),
        (CLEAN, {"map": "Cost:unit_cost"}, 'no column "Cost"'),
        (CLEAN, {"map": "id:unitcots"}, "Did you mean unit_cost?"),
        (CLEAN, {"map": "id"}, "column:field"),
        (CLEAN, {"ignore": "holding_rat"}, "Did you mean holding_rate?"),
        (CLEAN, {"set": ["price:1", "PRICE:2"]}, "more than once"),
        (CLEAN, {"set": "price:1,250"}, "two numbers"),
        (CLEAN, {"decimal": "dot"}, "point, comma"),
        (CLEAN, {"max_rows": 1}, "more than 1 rows"),
        (b"\xd0\xcf\x11\xe0", {}, "old .xls"),
        pytest.param("id\n" + "," * 2_000_000, {}, "longer than", id="endless line"),
    ],
)
def test_a_refusal_says_where_and_what_to_do(body, query, words):
    assert words in refusal(body, **query).detail


def test_options_fit_an_export():
    body = ",No.,Cost: net,price,Note\n0,7,2,9,x\n1,8,,9,y"
    options = {"map": ["no:id", "Cost: net:unitCost"], "set": ["unit_cost:3", "lifetime.type:NONE"]}
    expected = [
        {"id": i, "unit_cost": cost, "lifetime": {"type": "none"}} for i, cost in (("7", 2), ("8", 3))
    ]
    assert rows(body, ignore=["A", "price", "note", "absent"], **options) == expected
    assert rows(body, ignore=["*", "price"], **options) == expected


def test_other_schemas_get_booleans_and_whole_numbers():
    body = "Age;Spoiled;Count;Store\n9,5;TRUE;1.200;Warm\n3;no;2,0;\n4;0;;\n"
    assert rows(body, Observation) == [
        {"age": 9.5, "spoiled": True, "count": 1200, "store": "warm"},
        {"age": 3, "spoiled": False, "count": 2},
        {"age": 4, "spoiled": False},
    ]
    error = refusal("age,spoiled,count\n1,maybe,1.5", schema=Observation)
    assert [fault.field for fault in error.errors] == ["spoiled", "count"]


@pytest.mark.parametrize(
    ("body", "content_type", "expected"),
    [
        (CLEAN.encode(), "", True),
        (CLEAN.encode("utf-16"), "text/plain", True),
        (b"id", "application/vnd.ms-excel", True),
        (CLEAN.encode(), "application/json", False),
        (b' {"items": [1,\n2]}', "text/csv", False),
        (b"[1,\n2]", "", False),
        (b"not json", "text/plain", False),
    ],
)
def test_tables_are_told_from_json(body, content_type, expected):
    assert is_table(body, content_type) is expected


def test_damaged_files_give_rows_or_a_refusal():
    chance = random.Random(4)
    samples = [body.encode() if isinstance(body, str) else body for body in SAME_TABLE.values()]
    samples.append(b"id,price_breaks,demand.rates.1,lifetime.ages\na,1:2;3:1,4,[1]")
    outcomes = set()
    for _ in range(600):
        body = bytearray(chance.choice(samples))
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(body))
            body[at : at + chance.randint(0, 3)] = chance.choices(
                b'",;:\t\r\n\0\xff[]%-.e1 ', k=chance.randint(0, 2)
            )
        try:
            outcomes.add(type(rows(bytes(body))))
        except FreshlotError as error:
            outcomes.add(error.code)
    assert outcomes == {list, "invalid_request", "malformed_body"}
