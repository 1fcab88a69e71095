"""The page and Swagger UI under a prefix, behind nginx."""

import pytest
from playwright.sync_api import expect

from tests.support.nginx import careless, nginx

# Browsers send Sec-Fetch-Site only to HTTPS and to localhost, so without it this is any other host.
NOT_LOCALHOST = 'proxy_set_header Sec-Fetch-Site ""; proxy_set_header X-Forwarded-Prefix /freshlot;'


@pytest.fixture(params=[None, careless(NOT_LOCALHOST)], ids=["documented", "no port in Host"])
def url(request, server):
    with nginx(server.port, request.param) as url:
        yield url


def test_the_page_solves(blank_page, url):
    blank_page.goto(f"{url}/#product")
    blank_page.get_by_label("Question").select_option("general")
    expect(blank_page.locator("#sentence")).to_contain_text("units every")


def test_swagger_ui_solves(blank_page, url):
    blank_page.goto(f"{url}/docs")
    blank_page.locator('[data-path="/v1/models/general/solve"]').click()
    with blank_page.expect_response("**/general/solve*") as call:
        blank_page.get_by_role("button", name="Execute").click()
    assert call.value.url.startswith(f"{url}/v1/")
    assert call.value.status == 200
