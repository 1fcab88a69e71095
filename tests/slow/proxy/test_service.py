"""The service behind nginx."""

import json
from urllib.parse import urljoin

import httpx
import pytest

from tests.support.calls import BATCH, EXAMPLE, SOLVE, assert_problem, catalogue, ended, submit
from tests.support.nginx import PREFIX, careless, nginx
from tests.support.plans import PAST_SHOP
from tests.support.server import PATIENCE


def client_of(url):
    return httpx.Client(base_url=url, timeout=PATIENCE, trust_env=False)


@pytest.fixture(scope="module")
def proxied(server):
    with nginx(server.port) as url, client_of(url) as client:
        yield client


@pytest.fixture(scope="module")
def carelessly_proxied(server):
    with nginx(server.port, careless()) as url, client_of(url) as client:
        yield client


def origin_of(client):
    return f"http://{client.base_url.netloc.decode()}"


@pytest.mark.parametrize("form", ["json", "csv"])
def test_a_long_result_has_its_length_over_http_1_0(carelessly_proxied, client, form):
    body = catalogue(8000)
    path = submit(client, body)
    ended(client, path)
    direct = client.post(f"{BATCH}?format={form}", json=body).content
    for response in (
        carelessly_proxied.get(f"{path}/result?format={form}"),
        carelessly_proxied.post(f"{BATCH}?format={form}", json=body),
    ):
        assert response.content == direct
        assert int(response.headers["content-length"]) == len(direct) > 2**19


def test_every_form_of_a_backtest_has_its_length_at_its_location(proxied, client):
    location = proxied.post("/v1/jobs?model=plan&operation=backtest", json=PAST_SHOP).headers["location"]
    job = urljoin(str(proxied.base_url), location)
    ended(proxied, job)
    for form in ("json", "csv", "svg", "xlsx"):
        response = proxied.get(f"{job}/result?format={form}")
        assert response.content == client.post(f"/v1/plan/backtest?format={form}", json=PAST_SHOP).content
        assert int(response.headers["content-length"]) == len(response.content)


def test_the_location_keeps_the_prefix(proxied):
    location = submit(proxied, catalogue(3))
    assert location.startswith(f"{PREFIX}/v1/jobs/")
    assert ended(proxied, urljoin(str(proxied.base_url), location))["status"] == "succeeded"


@pytest.mark.parametrize("spec", ["/openapi.json", "/openapi-3.0.json"])
def test_the_spec_names_the_prefix(proxied, client, spec):
    assert proxied.get(spec).json() == client.get(spec).json() | {"servers": [{"url": PREFIX}]}


@pytest.mark.parametrize("prefix", ["//other.example", "http://other.example", "/a?b", "/a\\b", "/"])
def test_a_prefix_that_is_no_path_is_not_used(client, prefix):
    assert submit(client, catalogue(1), headers={"X-Forwarded-Prefix": prefix}).startswith("/v1/jobs/")


def test_the_documented_block_passes_a_large_body_and_the_port(proxied):
    body = json.dumps(catalogue(1)).ljust(2_000_000)
    own = {"Origin": origin_of(proxied)}
    assert proxied.post(BATCH, content=body, headers=own).status_code == 200
    other = {"Origin": "http://127.0.0.1:1"}
    assert_problem(proxied.post(SOLVE, json=EXAMPLE, headers=other), 403, "forbidden")


def test_the_pages_own_calls_pass_where_host_has_lost_its_port(carelessly_proxied):
    client, origin = carelessly_proxied, {"Origin": origin_of(carelessly_proxied)}
    own_page = origin | {"X-Freshlot-Page": "1"}
    assert client.post(SOLVE, json=EXAMPLE, headers=own_page).status_code == 200
    assert "proxy" in assert_problem(client.post(SOLVE, json=EXAMPLE, headers=origin), 403, "forbidden")
    cross_site = own_page | {"Sec-Fetch-Site": "cross-site"}
    assert_problem(client.post(SOLVE, json=EXAMPLE, headers=cross_site), 403, "forbidden")
    asking = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "x-freshlot-page"}
    assert_problem(client.options(SOLVE, headers=origin | asking), 403, "forbidden")
