"""One product, from the form to the answer."""

import json
import re
import subprocess
from functools import partial

import pytest
from playwright.sync_api import expect

from freshlot.models.registry import MODELS
from tests.slow.browser.using import downloaded, every_control_has_a_name, tab_to
from tests.support.calls import frozen

PAPERS = [name for name in MODELS if name != "general"]


def field(page, name):
    return page.locator(f'#item [name="{name}"]')


def request_sent_by(page, action):
    with page.expect_request(lambda request: request.url.endswith("/solve")) as sent:
        action()
    return sent.value.post_data_json


def press_solve(page):
    return request_sent_by(page, page.get_by_role("button", name="Solve").click)


def wait_for_charts(page, count=1):
    expect(page.locator("#charts img")).to_have_count(count)
    for image in page.locator("#charts img").all():
        assert image.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0


def number(text):
    return float(text.split()[0].replace(",", ""))


def test_each_paper_is_one_click_away_with_its_example_and_its_sensitivity_table(blank_page, server, client):
    page = blank_page
    page.goto(server.url)
    page.get_by_role("link", name="The five papers").click()
    expect(page.get_by_label("Paper", exact=True).locator("option")).to_have_count(5)
    expect(page.locator("#fields")).to_contain_text("SciPy")
    for model in reversed(PAPERS):
        example, route = MODELS[model].example, f"/v1/models/{model}/sensitivity"
        assert request_sent_by(page, partial(page.locator("#model").select_option, model)) == example
        answer = client.post(route, json={"base": example}).json()
        expect(page.locator("#sensitivity tbody tr")).to_have_count(1 + len(answer["scenarios"]))
        wait_for_charts(page, 2)
        base, last = answer["base"], answer["scenarios"][-1]["solution"]
        shown = ["#sentence strong >> nth=0", "tr.total td >> nth=-1", "#sensitivity td >> nth=-2"]
        assert [number(page.locator(one).inner_text()) for one in shown] == pytest.approx(
            [base["policy"]["order_quantity"], base["costs"]["total"], last["objective"]["value"]], rel=1e-3
        )
    direct = client.post(f"{route}?format=csv", json={"base": example})
    assert downloaded(page, "Download the table").path().read_bytes() == direct.content


def test_a_buyers_forms_hold_no_symbols_and_count_in_days(page):
    for question in ("general", "plan"):
        page.get_by_label("Question").select_option(question)
        words = page.locator("#fields").text_content()
        assert not re.findall(r"[α-ω^]|SciPy|time unit|[a-z]_[a-z]", words)
    expect(page.locator("#sentence")).to_contain_text("today, to arrive on Wed 3 Mar.")


def test_no_spoilage_law_is_in_force_unless_it_is_chosen_or_named(page):
    field(page, "unit_cost").fill("3")
    assert press_solve(page)["lifetime"] == {"type": "none"}
    expect(page.locator("#example-notice")).to_contain_text("Shelf life (days)")
    expect(page.locator("#example-notice")).not_to_contain_text("Cost price")
    page.get_by_role("link", name="The five papers").click()
    field(page, "base_demand").fill("200")
    press_solve(page)
    expect(page.locator("#example-notice")).to_contain_text("example's: Lifetime scale, Lifetime shape")


def test_every_error_stands_beside_its_field_as_text_until_it_is_mended(page):
    names = ["demand.rate", "ordering_cost", "unit_cost", "lead_time", "shelf_life"]
    before = {name: field(page, name).input_value() for name in names}
    for at, name in enumerate(names):
        field(page, name).fill(f"<img src=x onerror=alert({at})>")
    press_solve(page)
    expect(page.locator("#item-error li")).to_contain_text(["Sales per day", "Shelf life (days)"])
    expect(page.locator("#item-error li")).to_have_count(5)
    expect(field(page, "demand.rate")).to_be_focused()
    expect(page.locator("[aria-invalid=true] + .fault")).to_contain_text(['"<img src=x onerror='] * 5)
    expect(page.locator("#item img, #solution table")).to_have_count(0)
    for name, text in before.items():
        field(page, name).fill(text)
    page.keyboard.press("Enter")
    expect(page.locator("#sentence")).to_contain_text("Order 552 units every 13.8 days")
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
    table = {"type": "table", "ages": [2, 5, 9], "survival": [0.99, 0.9, 0.5]}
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
    expect(page.get_by_role("row", name="Purchase")).to_contain_text("60")  # 40 a day at 1.5.


def test_an_edit_withdraws_the_old_answer_and_lets_its_chart_finish(page, server):
    wait_for_charts(page)
    workers, given_up = server.workers(), []
    page.on("requestfailed", given_up.append)
    with frozen(workers):
        with page.expect_request(lambda request: "format=svg" in request.url):
            press_solve(page)
        field(page, "unit_cost").fill("3")
        expect(page.locator("#sentence")).to_contain_text("The inputs have changed")
    wait_for_charts(page)
    assert (given_up, server.workers()) == ([], workers)


def test_the_copied_command_runs_whatever_was_typed(page):
    page.get_by_text("This call as curl").click()

    def run_copied():
        page.get_by_role("button", name="Copy").click()
        expect(page.locator("#copied")).to_have_text("Copied.")
        command = page.evaluate("navigator.clipboard.readText()")
        return json.loads(subprocess.run(["sh", "-c", command], capture_output=True, check=True).stdout)

    assert run_copied()["policy"]["order_quantity"] == 552
    field(page, "unit_cost").fill("it's $HOME")
    assert "it's $HOME" in run_copied()["detail"]


def test_the_keyboard_alone_is_enough(page):
    tab_to(page, '[href="#papers"]')
    page.keyboard.press("Enter")
    expect(page.locator("#model-label")).to_have_text("Paper")
    tab_to(page, "#model")
    page.keyboard.type("weibull")
    expect(page.locator("#sentence")).to_contain_text("Order 54.49 units")
    tab_to(page, '[name="holding_cost"]')
    page.keyboard.type("6")
    assert request_sent_by(page, lambda: page.keyboard.press("Enter"))["holding_cost"] == 6
    tab_to(page, "#file")
    assert every_control_has_a_name(page)


def test_a_narrow_screen_needs_no_sideways_scrolling(page):
    page.set_viewport_size({"width": 320, "height": 640})
    press_solve(page)
    wait_for_charts(page)
    expect(page.locator("#sentence")).to_be_in_viewport()
    for summary in page.locator("summary:visible").all():
        summary.click()
    expect(page.locator("#sensitivity table")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 320
