"""Today's orders, from a shop's own files to the downloaded list."""

import csv
import io
import re
from datetime import date, timedelta

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.slow.browser.using import TODAY, downloaded, drop, every_control_has_a_name, tab_to
from tests.support.server import serve

DAYS = [date.fromisoformat(TODAY) - timedelta(back) for back in range(56, 0, -1)]
NAMES = {"007": "Brötchen", "12": "Käse <b>mild</b>", "31": "Äpfel"}
SOLD = {
    item: [rate + (at * step) % 7 for at in range(len(DAYS))]
    for item, rate, step in (("007", 30, 3), ("12", 4, 2), ("31", 12, 5))
}
LOTS = {"007": (70, "2027-03-04"), "12": (60, "2027-03-03"), "31": (5, "2027-03-04")}
TERMS = {"shelf_life": 4, "lead_time": 2, "order_multiple": 6, "unit_cost": 1.25, "price": 2.9}

# "Kiste" is a heading that no guess knows, and "Umsatz" is money.
ITEMS = [["Art.-Nr.", "Bezeichnung", "Lieferant", "Haltbarkeit", "Lieferzeit", "Kiste", "EK", "VK"]] + [
    [item, name, "Müller", 4, 2, 6, 1.25, 2.9] for item, name in NAMES.items()
]
STOCK = [["Art.-Nr.", "Haltbar bis", "Anzahl"]] + [
    [item, date.fromisoformat(expiry), quantity] for item, (quantity, expiry) in LOTS.items()
]
SALES = [["Belegdatum", "Art.-Nr.", "Umsatz", "Verkauft"]] + [
    [day, item, 2.5 * sold[at], sold[at]] for at, day in enumerate(DAYS) for item, sold in SOLD.items()
]


def german_csv(rows):
    def text(cell):
        if isinstance(cell, date):
            return f"{cell:%d.%m.%Y}"
        return str(cell).replace(".", ",") if isinstance(cell, float) else str(cell)

    return "".join(";".join(map(text, row)) + "\r\n" for row in rows).encode("cp1252")


def exports(stamp=""):
    tables = {"A": [["Markt Nord"], *ITEMS], "B": STOCK, "C": SALES}
    return {f"{name}{stamp}.csv": german_csv(rows) for name, rows in tables.items()}


@pytest.fixture(scope="module")
def expected(client):
    """Each item's order from `solve`, which reads no table."""

    def order(item):
        sales = [{"date": str(day), "quantity": sold} for day, sold in zip(DAYS, SOLD[item], strict=True)]
        lots = [dict(zip(("quantity", "expiry_date"), LOTS[item], strict=True))]
        request = {"today": TODAY, "sales": sales, "lots": lots, **TERMS}
        return client.post("/v1/plan/solve", json=request).json()["order_today"]

    orders = {item: order(item) for item in NAMES}
    assert len(set(orders.values())) == 3
    return orders


def card(page, name):
    return page.get_by_role("region", name=name, exact=True)


def work_out(page):
    page.get_by_role("button", name="Work out the orders").click()
    expect(page.locator("#headline")).to_be_focused()


def orders_in_download(page):
    text = downloaded(page, "Download CSV").path().read_text(encoding="utf-8-sig")
    return {row["id"]: float(row["order_today"]) for row in csv.DictReader(io.StringIO(text))}


def test_three_files_with_foreign_headings_become_a_downloaded_order_list(orders_page, expected):
    page = orders_page
    expect(page.get_by_role("heading", name="What to order today")).to_be_visible()
    drop(page, exports())
    for name, table in {"A.csv": "items", "B.csv": "lots", "C.csv": "sales"}.items():
        expect(card(page, name).get_by_label("What it holds")).to_have_value(table)
    expect(card(page, "A.csv").get_by_role("row", name="Bezeichnung")).to_contain_text("Brötchen")
    expect(card(page, "C.csv").get_by_label("Umsatz")).to_have_value("")
    expect(page.locator("#advice")).to_contain_text("No case size is given")
    card(page, "A.csv").get_by_label("Kiste").select_option(label="Units per case")
    expect(page.locator("#advice")).to_be_empty()
    work_out(page)

    lines = page.locator(".line")
    expect(lines).to_contain_text(["Runs out today", "may not sell by Wed 3 Mar", "Brötchen"])
    expect(lines.locator(".order")).to_have_text([f"{expected[item]:g}" for item in ("31", "12", "007")])
    page.get_by_role("button", name="Käse <b>mild</b>").click()
    expect(page.locator(".detail rect.waste").nth(2)).to_be_visible()
    page.get_by_text("Past sales (C.csv)").click()
    expect(page.locator("#reading")).to_contain_text("Ignored: C (Umsatz)")

    assert orders_in_download(page) == expected
    download = downloaded(page, "Download for Excel")
    assert download.suggested_filename == f"orders-{TODAY}.xlsx"
    header, *rows = openpyxl.load_workbook(io.BytesIO(download.path().read_bytes())).active.values
    assert {row[header.index("id")]: row[header.index("order_today")] for row in rows} == expected

    # Tomorrow's files need no matching.
    page.reload()
    page.get_by_label("Order date").fill(TODAY)
    drop(page, exports("-2027-03-02"))
    expect(page.locator(".columns:not([open]) > summary")).to_contain_text(["as last time"] * 3)
    work_out(page)
    assert orders_in_download(page) == expected


@pytest.mark.parametrize("layout", ["column_per_item", "column_per_day"])
def test_one_workbook_with_wide_sales_gives_the_same_orders(orders_page, expected, layout):
    page = orders_page
    by_item = [["Belegdatum", *DAYS], *([item, *sold] for item, sold in SOLD.items())]
    wide = zip(*by_item, strict=True) if layout == "column_per_item" else [["Art.-Nr.", *DAYS], *by_item[1:]]
    book = openpyxl.Workbook()
    book.active.append(["Exported on Monday"])
    unwanted = [["id", "quantity", "arrival_date"], ["007", 500, TODAY]]
    sheets = {"Eins": [row[:5] + row[6:] for row in ITEMS], "Zwei": STOCK, "Drei": wide, "On order": unwanted}
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    drop(page, {"shop.xlsx": content.getvalue()})
    expect(card(page, "shop.xlsx, sheet Sheet")).to_contain_text("left out")
    expect(card(page, "shop.xlsx, sheet Drei").get_by_label("Its layout")).to_have_value(layout)
    card(page, "shop.xlsx, sheet On order").get_by_label("What it holds").select_option(label="Leave it out")
    page.get_by_text("Where your files do not say").click()
    page.get_by_label("Units per case").first.fill("6")
    work_out(page)
    expect(page.locator("#basis")).to_contain_text("Units per case 6")
    assert orders_in_download(page) == expected


def test_a_wrong_guess_is_changed_and_a_column_that_is_not_used_is_not_read(orders_page):
    page = orders_page
    items = "id,Demand,Shelf life,Cost price,Purchase price,Lead time,MOQ,Daily loss\nA,10,3,1,2,0,1,2%\n"
    drop(page, {"items.csv": items, "more.csv": "Koodi,Pvm,Kpl\nA,2027-03-01,4\nZ,2027-03-01,9\n"})
    more = card(page, "more.csv")
    more.get_by_label("What it holds").select_option("items")
    expect(more.get_by_label("Kpl")).to_have_value("")
    page.get_by_role("button", name="Work out the orders").click()
    expect(page.locator("#setup-error")).to_contain_text("items.csv and more.csv are each taken for")
    more.get_by_label("What it holds").select_option("open_orders")
    more.get_by_label("Pvm").select_option(label="Delivery date")
    card(page, "items.csv").get_by_label("Cost price").select_option("")
    work_out(page)
    expect(page.locator("#headline")).to_have_text("Order 1 item")  # With no cost, from either column.
    expect(page.locator(".line .order")).to_have_text("6")
    expect(page.locator("#cautions")).to_contain_text(
        "1 row left out, for matching nothing in your item list: Z."
    )
    expect(page.locator("#cautions")).to_contain_text("every shelf is taken to be empty")
    expect(page.locator("#cautions")).to_contain_text("For 1 item, nothing says how sales vary")
    page.get_by_label("Order date").fill("2027-03-02")
    expect(page.locator("#results")).to_be_hidden()


def test_a_long_list_puts_every_error_first_and_is_sorted_and_searched_whole(orders_page):
    page = orders_page
    rows = "".join(f"N{at},S{at % 2},{at},1,0,1,1\n" for at in range(1, 300))
    header = "id,supplier,Demand,shelf_life,lead_time,order_multiple,unit_cost\n"
    drop(page, {"items.csv": f"{header}{rows}bad,S0,a,b,c,d,e\n", "empty.csv": ""})
    expect(page.locator("#files-error")).to_contain_text("empty.csv: The file is empty.")
    work_out(page)
    expect(page.locator("#headline")).to_have_text(f"Order 299 items for {sum(range(300)):,}.00")
    first = page.locator(".line").first
    expect(first.locator(".flag.failed")).to_contain_text([f"Row 301, column {letter}" for letter in "CDEFG"])
    expect(first.locator(".flag")).to_have_count(5)
    expect(page.locator(".line")).to_have_count(100)
    page.get_by_role("button", name="Show more").click()
    expect(page.locator("#list-status")).to_have_text("200 of 300 items.")
    page.get_by_role("button", name="Order today").click()
    expect(first.locator(".order")).to_have_text("299")
    page.get_by_label("Supplier", exact=True).last.select_option("S0")
    page.get_by_label("Find an item").fill("n29")
    expect(page.locator(".line .item")).to_have_text(["N298", "N296", "N294", "N292", "N290"])


def test_a_refusal_of_a_whole_file_unfolds_its_remedy(orders_page):
    page = orders_page
    sales = "id,date,quantity\n" + "".join(f"A,{day}/02/2027,5\n" for day in range(1, 9))
    drop(page, {"items.csv": "id,shelf_life\nA,2\n", "sales.csv": sales})
    page.get_by_role("button", name="Work out the orders").click()
    expect(page.locator("#setup-error")).to_be_focused()
    expect(page.locator("#setup-error")).to_have_text(re.compile("^Past sales: Row 2, .* look wrong\\?”.$"))
    card(page, "sales.csv").get_by_label("Dates").select_option("dmy")
    expect(card(page, "sales.csv")).to_have_attribute("aria-busy", "false")
    work_out(page)
    expect(page.locator("#basis")).to_contain_text("sales up to 8 Feb 2027")


def test_cancel_stops_the_job(orders_page, client):
    page = orders_page
    drop(
        page,
        {"items.csv": "id,Demand,demand.sd,shelf_life\n" + "".join(f"{at},40,9,5\n" for at in range(5000))},
    )
    with page.expect_response(lambda response: response.status == 202) as accepted:
        page.get_by_role("button", name="Work out the orders").click()
    expect(page.locator("#plan-progress")).to_contain_text("of 5,000 items done")
    with page.expect_response(lambda response: response.request.method == "DELETE"):
        page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("button", name="Work out the orders")).to_be_focused()
    assert client.get(accepted.value.headers["location"]).json()["status"] == "cancelled"


def test_the_sample_and_its_backtest_by_keyboard_on_a_phone(orders_page, client):
    page = orders_page
    page.set_viewport_size({"width": 320, "height": 640})

    def press(selector):
        tab_to(page, selector)
        page.keyboard.press("Enter")
        assert page.evaluate("document.documentElement.scrollWidth") == 320

    press("#sample")
    expect(page.locator("#sample-notice")).to_contain_text("simulated")
    expect(page.locator("#headline")).to_be_focused()
    press("#tiles .stockout")
    expect(page.locator(".line:not(:has(.flag.stockout))")).to_have_count(0)
    press(".opener")
    expect(page.locator(".detail polyline.stock")).to_be_visible()
    page.get_by_label("Period to replay").select_option("28")
    with page.expect_response(lambda response: response.status == 202) as accepted:
        press("#replay")
    expect(page.locator("#verdict")).to_contain_text("Freshlot")
    answer = client.get(f"{accepted.value.headers['location']}/result").json()
    assert {result["solution"]["days"] for result in answer["results"]} == {28}
    costs = [f"{policy['avoidable_cost']:,.2f}" for policy in answer["totals"]["policies"].values()]
    expect(page.get_by_role("table", name="Avoidable cost").locator("td:last-child")).to_have_text(costs)
    press("#comparison summary")
    press("#change")
    expect(page.locator(".source")).to_have_count(4)
    assert every_control_has_a_name(page)
    drop(page, {"own.csv": "id,Demand\nA,3\n"})
    expect(page.locator(".source h3")).to_have_text(["own.csv"])
    expect(page.locator("#sample-notice")).to_be_hidden()


def test_under_a_prefix_a_key_is_asked_for_and_then_used_everywhere(blank_page):
    page, strays = blank_page, []

    def as_a_proxy(route):
        url, count = re.subn("/shop/", "/", route.request.url, count=1)
        strays.extend([] if count else [url])
        route.continue_(url=url)

    page.route("http://127.0.0.1:*/**", as_a_proxy)
    with serve(workers=1, api_keys="open-sesame") as server:
        page.goto(f"{server.url.rstrip('/')}/shop/")
        key = page.get_by_label("API key")
        expect(key).to_be_focused()
        key.fill("wrong")
        key.press("Enter")
        expect(page.locator("#page-error")).to_contain_text("does not accept")
        key.fill("open-sesame")
        key.press("Enter")
        expect(page.locator("#files")).to_be_focused()
        drop(page, {"items.csv": "id,Demand,shelf_life\nA,3,1\n"})
        work_out(page)
        assert orders_in_download(page) == {"A": 3}
        page.get_by_role("link", name="The five papers").click()
        expect(page.locator("#charts img")).to_have_count(2)
        assert "$FRESHLOT_API_KEY" in page.locator("#curl").text_content()
        assert "open-sesame" not in page.content() + page.evaluate("JSON.stringify(localStorage)")
    page.get_by_role("button", name="Solve").click()
    expect(page.locator("#item-error")).to_contain_text("cannot be reached")
    assert not strays
