"""Damaged JSON, CSV and workbooks, under true and false labels."""

import io
import json
import re
import zipfile
from pathlib import Path

import pytest

from tests.slow.fuzz.judge import SCALE, dice
from tests.support.routes import ROUTES, changed, members
from tests.support.shops import form

EXAMPLES = Path(__file__).parents[3] / "examples"
TABLE_ROUTES = [route for route in ROUTES if route.csv_example]

TOKENS = [
    *(bytes([byte]) for byte in b"{}[]\",:;\t\r\n\\ .-+%'=|e0\x00\x1a\x80\xff"),
    *b"NaN -Infinity 1e999 null true \\ud800 \\u0000 \\u003a".split(),
    *b"1,250 1.250,5 (5) 5- sep=; #N/A id .0. .9999.".split(),
    *(text.encode() for text in ("\ufeff", "\u2028", "\u00a0", "²", "٣", "１", "−", "€", "İ", "😀")),
    b"9" * 5000,
    b"[" * 2000,
    b'{"a":' * 2000,
    b"x" * 140_000,
]
VALUES = [
    *(None, True, False, 0, -0.0, -1, 1.5, 10**400, float("nan"), float("inf")),
    *("", " ", "x", "0", "1,5", "5-", "²", "٣", "9" * 5000, "\ud800", "\x00", "=1+1", "a.0.b", "<b>&"),
    *([], [[]], [None], [{}], ["1"], [0] * 1001, {}, {"": 0}, {"type": []}, {"\ud800": 1}, {"id": {}}),
]
CHARSETS = ["utf-8", "utf-16", "utf-16-be", "utf-32", "utf-7", "cp1252", "shift_jis", "cp037", "idna", "hex"]
OPTIONS = {
    "decimal": [".", ",", "point", "comma", "x"],
    "delimiter": [";", ",", "tab", "|", '"', "\n", "ab"],
    "encoding": [*CHARSETS, "\x00", "é"],
    "sheet": ["1", "0", "²", "9" * 5000, "Sheet1"],
    "ignore": ["id", "*", "\x00", "holding_cost"],
    "map": ["id:holding_cost", "holding_cost:id", "id:", ":", "id:demand.rates.9999", "id:demand"],
    "set": [
        "holding_cost:1e999",
        "id:1",
        "demand:{",
        "demand.rates.999:1",
        "price_breaks:[[",
        ":",
        "types:x",
    ],
}


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 1, 2, 5])):
        # Damage to a whole word gets further into a reader than damage within one.
        words = [found.span() for found in re.finditer(rb"[\w.]+", data)]
        at = rng.randint(0, len(data))
        start, end = (
            rng.choice(words) if words and rng.random() < 0.6 else (at, at + rng.choice([0, 1, 9, 999]))
        )
        elsewhere = rng.randint(0, len(data))
        copied = data[elsewhere : elsewhere + rng.randint(1, 60)]
        data[start:end] = rng.choice([b"", rng.randbytes(1), copied, *rng.choices(TOKENS, k=4)])
    return bytes(data)


def labelled(content, media_type, rng):
    if rng.random() < 0.1:
        content = content.decode("latin-1").encode(rng.choice(CHARSETS[:-2]), "replace")
        content = content[: len(content) - rng.randint(0, 1)]
    if rng.random() < 0.1:
        media_type = rng.choice(["", "text/plain", "text/csv", "application/json", "multipart/form-data"])
    if rng.random() < 0.1:
        media_type += f"; charset={rng.choice(CHARSETS)}"
    return {"content": content, "headers": {"Content-Type": media_type}}


def table_options(route, rng):
    options = {name: rng.choice(values) for name, values in OPTIONS.items() if rng.random() < 0.06}
    return {**options, "format": "csv"} if "csv" in route.formats and rng.random() < 0.5 else options


@pytest.mark.parametrize("route", ROUTES, ids=str)
def test_damaged_json(judge, route):
    rng = dice("text", route)
    for _ in range(60 * SCALE):
        judge.send(
            route, **labelled(damaged(json.dumps(route.example).encode(), rng), "application/json", rng)
        )
    judge.conclude()
    assert judge.statuses[400]


@pytest.mark.parametrize("route", ROUTES, ids=str)
def test_json_with_values_of_the_wrong_kind(judge, route):
    rng = dice("values", route)
    paths = [*dict(members(route.example)), *((name,) for name in route.schema["properties"])]
    depths = sorted({len(path) for path in paths})
    for _ in range(40 * SCALE):
        depth = rng.choice(depths)
        path = rng.choice([path for path in paths if len(path) == depth])
        judge.send(route, content=json.dumps(changed(route.example, {path: rng.choice(VALUES)})))
    judge.conclude()
    assert judge.statuses[422]


@pytest.mark.parametrize("route", TABLE_ROUTES, ids=str)
def test_damaged_csv(judge, route):
    rng = dice("csv", route)
    sheet = route.csv_example.encode()
    sheets = [sheet, sheet.replace(b",", b";"), sheet.replace(b",", b"\t").replace(b"\n", b"\r\n")]
    if route.name == "batch_general":
        sheets += [(EXAMPLES / "catalogue.csv").read_bytes()] * 3
    for _ in range(150 * SCALE):
        request = labelled(damaged(rng.choice(sheets), rng), "text/csv", rng)
        judge.send(route, params=table_options(route, rng), **request)
    judge.conclude()
    assert judge.statuses[200]


def test_damaged_workbooks(judge):
    rng = dice("workbook")
    (route,) = (route for route in ROUTES if route.name == "batch_general")
    with zipfile.ZipFile(EXAMPLES / "catalogue.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for _ in range(200 * SCALE):
        victim = rng.choice([*parts, *(name for name in parts if "sheet" in name for _ in range(8)), None])
        workbook = io.BytesIO()
        with zipfile.ZipFile(workbook, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, part in parts.items():
                entry = zipfile.ZipInfo(name)  # With no date, so that a seed always gives the same bytes.
                archive.writestr(entry, damaged(part, rng) if name == victim else part, zipfile.ZIP_DEFLATED)
        content = workbook.getvalue() if victim else damaged(workbook.getvalue(), rng)
        judge.send(route, content=content, params=table_options(route, rng))
    judge.conclude()
    assert judge.statuses[200]


SHOP = {
    "items": [b"id,Store,Supplier,Demand,Shelf life\n007,N,S,4,3\nB,N,S,5,2\n"],
    "lots": [
        b"Item no;Store;Qty;Unit;Best before\n7;N;1,5;kg;02.03.2027\nB;N;2;kg;13.03.2027\nTotal;;3,5;;\n",
        b'[{"id": "007", "quantity": 2, "lot": "x"}, {"id": "B", "quantity": 1.5, "lot": null}]',
    ],
    "forecast": [
        b"date,007,B,rain\n2027-03-01,4,5,0\n2027-03-02,,6,1\nTotal,4,11,1\n",
        b"id,1/3/2027,13/3/2027\n007,4,5\nB,,6\n",
    ],
    "sales": [b"id,date,qty,out_of_stock\nB,2027-02-27,0,\nB,2027-02-28,0,x\nZ,2027-02-28,1,\n"],
    "price_breaks": [b"id,quantity,unit_cost\n007,1,2\n007,10,1.5\n"],
    "suppliers": [
        b"supplier,Lead time (days),delivery_days\nS,1,mon; thu\n",
        b'[{"supplier": "S", "lead_time": 1, "delivery_days": ["mon"], "lifetime": {"type": "none"}}]',
    ],
}


def test_damaged_forms(judge):
    rng = dice("form")
    (route,) = (route for route in ROUTES if route.name == "batch_plan")
    for _ in range(300 * SCALE):
        names = ["items", *rng.sample(list(SHOP)[1:], rng.randint(1, 2))]
        parts = {name: rng.choice(SHOP[name]) for name in names}
        victim = rng.choice([*names, *names[1:] * 3, None])
        body, content_type = form(
            **{name: damaged(p, rng) if name == victim else p for name, p in parts.items()}
        )
        options = {name: f"{victim}/{value}" for name, value in table_options(route, rng).items()}
        options |= {"format": rng.choice(["json", "csv", "xlsx"])}
        options["set"] = ["today:2027-03-01", "plan_days:2", *filter(None, [options.get("set")])]
        content = body if victim else damaged(body, rng)
        judge.send(route, params=options, content=content, headers={"Content-Type": content_type})
    judge.conclude()
    assert judge.statuses[200]
    assert judge.statuses[422]
