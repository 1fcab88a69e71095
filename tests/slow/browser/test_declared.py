from playwright.sync_api import expect

from tests.declaration.serving import serve_toy


def test_something_that_is_no_cycle_gets_a_form_and_an_answer(blank_page):
    with serve_toy() as server:
        blank_page.goto(f"{server.url}#product")
        blank_page.locator("#model").select_option("top-up")
        expect(blank_page.locator("#sentence")).to_contain_text("Order today: 20.")
        blank_page.get_by_label("Gap").fill("3")
        blank_page.get_by_label("Gap").press("Enter")
        expect(blank_page.locator("#sentence")).to_contain_text("Order today: 30.")
        expect(blank_page.get_by_role("row", name="Total")).to_contain_text("70")
        expect(blank_page.locator(".rows tbody tr")).to_have_text(["030", "330"])
