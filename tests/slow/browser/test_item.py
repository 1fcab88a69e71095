"""One product, from the form to the answer."""

import json
import subprocess

import pytest
from playwright.sync_api import expect

from freshlot.models.registry import MODELS
from tests.support.server import serve


def field(page, name):
    return page.locator(f'[name="{name}"]')


def request_sent_by(page, action):
    with page.expect_request(lambda request: request.url.endswith("/solve")) as sent:
        action()
    return sent.value.post_data_json


def press_solve(page):
    return request_sent_by(page, page.get_by_role("button", name="Solve").click)


def wait_for_charts(page):
    expect(page.locator("#charts img")).to_have_count(2)
    for image in page.locator("#charts img").all():
        assert image.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0


@pytest.mark.parametrize("model", MODELS)
def test_each_example_is_sent_as_it_stands_and_answered(page, client, model):
    example = MODELS[model].example
    assert (
        request_sent_by(page, lambda: page.get_by_label("Model", exact=True).select_option(model)) == example
    )
    solution = client.post(f"/v1/models/{model}/solve", json=example).json()
    wait_for_charts(page)
    quantity = page.locator("#sentence strong").first.inner_text().split()[0]
    total = page.locator("tr.total td").last.inner_text()
    shown = [float(text.replace(",", "")) for text in (quantity, total)]
    assert shown == pytest.approx(
        [solution["policy"]["order_quantity"], solution["costs"]["total"]], rel=1e-3
    )


def test_an_error_stands_beside_its_field_as_text_until_it_is_mended(page):
    shape = field(page, "lifetime.shape")
    shape.fill("<img src=x onerror=alert(1)>")
    press_solve(page)
    expect(shape).to_be_focused()
    expect(shape).to_have_attribute("aria-invalid", "true")
    expect(page.locator('[name="lifetime.shape"] + .fault')).to_contain_text('"<img src=x onerror=alert(1)>"')
    expect(page.locator("#item img, #solution table")).to_have_count(0)
    shape.fill("2")
    shape.press("Enter")
    expect(page.locator("#sentence")).to_contain_text("Order 348 units")
    expect(page.locator(".fault, [aria-invalid]")).to_have_count(0)


def test_a_fault_in_a_folded_field_unfolds_it(page):
    page.get_by_text("More fields").click()
    field(page, "max_order_quantity").fill("10")
    page.get_by_text("More fields").click()
    press_solve(page)
    expect(page.locator('[name="max_order_quantity"] + .fault')).to_be_visible()
    expect(page.locator('[name="min_order_quantity"] + .fault')).to_be_visible()


def test_only_the_chosen_type_has_fields_and_tables_are_lists(page):
    field(page, "lifetime.type").select_option("table")
    expect(page.locator('[name^="lifetime."]:visible')).to_have_count(4)
    field(page, "lifetime.ages").fill("2; 5 9")
    field(page, "lifetime.survival").fill("0.99, 0.9, 0.5")
    table = {"type": "table", "fresh_period": 3, "ages": [2, 5, 9], "survival": [0.99, 0.9, 0.5]}
    assert press_solve(page)["lifetime"] == table
    expect(page.locator("#sentence")).to_contain_text("Order")


def test_price_breaks_are_rows_and_a_fault_finds_its_row(page):
    page.get_by_text("More fields").click()
    for _ in range(3):
        page.get_by_role("button", name="Add a row").click()
    quantities, costs = field(page, "price_breaks.quantity"), field(page, "price_breaks.unit_cost")
    for row, (quantity, cost) in {1: ("480", "1.5"), 2: ("900", "-1")}.items():
        quantities.nth(row).fill(quantity)
        costs.nth(row).fill(cost)
    press_solve(page)
    expect(costs.nth(2)).to_have_attribute("aria-invalid", "true")
    page.get_by_role("button", name="Remove this row").last.click()
    assert press_solve(page)["price_breaks"] == [{"quantity": 480, "unit_cost": 1.5}]
    expect(page.locator("#sentence")).to_contain_text("Order 480 units")


def test_an_edit_withdraws_the_old_answer(page):
    field(page, "unit_cost").fill("3")
    expect(page.locator("#sentence")).to_contain_text("The inputs have changed")


def test_the_copied_command_runs_whatever_was_typed(page):
    page.get_by_text("This call as curl").click()

    def run_copied():
        page.get_by_role("button", name="Copy").click()
        expect(page.locator("#copied")).to_have_text("Copied.")
        command = page.evaluate("navigator.clipboard.readText()")
        return json.loads(subprocess.run(["sh", "-c", command], capture_output=True, check=True).stdout)

    assert run_copied()["policy"]["order_quantity"] == 348
    field(page, "unit_cost").fill("it's $HOME")
    assert "it's $HOME" in run_copied()["detail"]


def test_the_keyboard_alone_is_enough(page):
    def tab_to(selector):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"Tab never reaches {selector}.")

    tab_to("#model")
    page.keyboard.type("weibull")
    expect(page.locator("#sentence")).to_contain_text("Order 54.49 units")
    tab_to('[name="holding_cost"]')
    page.keyboard.type("6")
    assert request_sent_by(page, lambda: page.keyboard.press("Enter"))["holding_cost"] == 6
    tab_to("#file")
    assert page.evaluate(
        "[...document.querySelectorAll('input, select, textarea')].every(one => one.labels.length)"
    )


def test_a_narrow_screen_needs_no_sideways_scrolling(page):
    page.set_viewport_size({"width": 320, "height": 640})
    for summary in page.locator("summary").all():
        summary.click()
    press_solve(page)
    wait_for_charts(page)
    expect(page.locator("#sentence")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") == 320


def test_a_key_is_asked_for_and_then_used_everywhere(blank_page):
    page = blank_page
    with serve(workers=1, api_keys="open-sesame") as server:
        page.goto(server.url)
        key = page.get_by_label("API key")
        expect(key).to_be_focused()
        key.fill("wrong")
        key.press("Enter")
        expect(page.locator("#page-error")).to_contain_text("does not accept")
        key.fill("open-sesame")
        key.press("Enter")
        wait_for_charts(page)
        assert "$FRESHLOT_API_KEY" in page.locator("#curl").text_content()
        assert "open-sesame" not in page.content()
        sheet = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"demand.rate,order_quantity\n5,20\n"}
        page.locator("#file").set_input_files(sheet)
        with page.expect_download() as download:
            page.get_by_role("button", name="Download the answers").click()
        assert "policy.order_quantity" in download.value.path().read_text()
    page.get_by_role("button", name="Solve").click()
    expect(page.locator("#item-error")).to_contain_text("cannot be reached")
