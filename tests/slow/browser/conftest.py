"""Real Chromium, from the PATH."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.slow.browser.using import TODAY
from tests.support.server import PATIENCE

_NAMES = ("chromium", "chromium-browser", "google-chrome")

expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, _NAMES)), None)
    assert path, f"Install Chromium: none of {', '.join(_NAMES)} is on the PATH."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def blank_page(browser):
    """Any test fails on a script error, a breach of the content policy, or a call to another host."""
    context = browser.new_context(
        viewport={"width": 1280, "height": 900}, permissions=["clipboard-read", "clipboard-write"]
    )
    context.set_default_timeout(PATIENCE * 1000)
    page, faults = context.new_page(), []

    def check_message(message):
        # The browser logs each refusal from the API, and the tests provoke those.
        if message.type == "error" and "Failed to load resource" not in message.text:
            faults.append(message.text)

    def check_request(request):
        if not request.url.removeprefix("blob:").startswith("http://127.0.0.1:"):
            faults.append(request.url)

    page.on("pageerror", faults.append)
    page.on("console", check_message)
    page.on("request", check_request)
    yield page
    context.close()
    assert not faults


@pytest.fixture
def page(blank_page, server):
    """The form for a standing order, once it has solved its example."""
    blank_page.goto(f"{server.url}#product")
    blank_page.get_by_label("Question").select_option("general")
    expect(blank_page.locator("#sentence")).to_contain_text("units every")
    return blank_page


@pytest.fixture
def orders_page(blank_page, server):
    """The page as it opens, on the day of the tests' shop."""
    blank_page.goto(server.url)
    blank_page.get_by_label("Order date").fill(TODAY)
    return blank_page
