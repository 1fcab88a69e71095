"""A spreadsheet, from the drop to the download."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.slow.browser.using import downloaded, drop

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.mark.parametrize("name", ["catalogue.csv", "catalogue.xlsx"])
def test_the_download_is_what_the_batch_route_answers(page, client, name):
    page.locator("#file").set_input_files(EXAMPLES / name)
    expect(page.locator("#sheet-status")).to_contain_text("5 solved, 0 failed")
    download = downloaded(page, "Download the answers")
    direct = client.post("/v1/models/general/batch?format=csv", content=(EXAMPLES / name).read_bytes())
    assert (download.suggested_filename, download.path().read_bytes()) == (
        "catalogue-answers.csv",
        direct.content,
    )


def test_the_template_runs_and_holds_no_spoilage_law(page):
    template = downloaded(page, "Download a template").path().read_text()
    assert "weibull" not in template
    drop(page, {"template.csv": template})
    expect(page.locator("#preview")).to_contain_text("Order 552 units")


def test_options_mend_a_refused_export_and_its_text_stays_text(page):
    markup = "<img src=x onerror=alert(1)>"
    drop(page, {f"{markup}.csv": f"Item,demand.rate,order_quantity\n{markup},5,20\nB,<b>many</b>,20\n"})
    expect(page.locator("#sheet-error")).to_contain_text('"Item" is no field')
    page.get_by_label("Options, one on each line").fill("map=Item:id\n")
    page.get_by_role("button", name="Run again").click()
    expect(page.locator("#sheet-status")).to_have_text(f"{markup}.csv, as general: 1 solved, 1 failed.")
    expect(page.locator("#preview th").first).to_have_text(markup)
    expect(page.locator("#preview .fault")).to_contain_text("Row 3, column B (demand.rate): ")
    expect(page.locator("#sheet img, #sheet b")).to_have_count(0)


def test_progress_is_the_jobs_own_and_cancel_stops_it(page, client):
    header = (
        "demand.rate,demand.price_slope,ordering_cost,unit_cost,holding_cost,shortage_cost,backlog_decay\n"
    )
    with page.expect_response(lambda response: response.status == 202) as accepted:
        drop(page, {"long.csv": header + "100,2,50,5,0.1,1,0.2\n" * 200_000})
    expect(page.locator("#progress")).to_have_attribute("value", re.compile("^[1-9]"))
    shown, total = page.locator("#progress").evaluate("bar => [bar.value, bar.max]")
    job = accepted.value.headers["location"]
    assert shown <= client.get(job).json()["done"] < total == 200_000
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#sheet-status")).to_have_text("long.csv was cancelled.")
    assert client.get(job).json()["status"] == "cancelled"


def test_the_page_says_how_the_file_was_read(page):
    page.get_by_text("Fit an existing export").click()
    page.get_by_label("Options, one on each line").fill("ignore=*\nkeep=Name\nset=ordering_cost:50")
    header = "SKU,Name,Demand per week,Holding cost,Shelf life (days),<b>Buyer</b>\n"
    drop(page, {"range.csv": header + "1,Milk,280,0.004,3,Ann\n2,Salt,280,0.004,,Bo\nTotal,,560,,,\n"})
    expect(page.locator("#report summary")).to_have_text("4 columns read, 1 ignored, 1 row skipped")
    shelf_life = page.locator("#report tr", has_text="shelf_life").locator("td")
    expect(shelf_life).to_have_text(["E (Shelf life (days))", "shelf_life", "days", "1"])
    expect(page.locator("#report")).to_contain_text("Ignored: F (<b>Buyer</b>)")
    expect(page.locator("#report tr", has_text="A total")).to_be_visible()
    expect(page.locator("#preview tr", has_text="Milk")).to_contain_text("Order 120 units every 3 days")
