import pytest

from tests.support.calls import BATCH, EXAMPLE, SOLVE, assert_problem, catalogue, ended, post_job, submit
from tests.support.server import serve

FIRST, SECOND = {"X-API-Key": "first-test-key"}, {"Authorization": "bearer second-test-key"}


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("jobs")
    with serve(workers=1, api_keys="first-test-key, second-test-key,", data_dir=folder) as server:
        server.data_dir = folder
        yield server


@pytest.mark.parametrize("headers", [FIRST, SECOND, {**FIRST, "Authorization": "Basic cHJveHk="}])
def test_a_key_is_taken_from_either_header(locked, headers):
    assert locked.client.post(SOLVE, json=EXAMPLE, headers=headers).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"X-API-Key": ""},
        {"X-API-Key": "first-test-ke"},
        {"X-API-Key": b"\xff\xfe"},
        {"Authorization": "Bearer"},
        {"Authorization": "Basic first-test-key"},
    ],
)
def test_anything_else_is_refused(locked, headers):
    response = locked.client.post(SOLVE, json=EXAMPLE, headers=headers)
    assert_problem(response, 401, "unauthorized")
    assert response.headers["www-authenticate"] == "Bearer"


def test_only_health_and_the_docs_are_open(locked):
    for path in ("/healthz", "/readyz", "/docs", "/openapi-3.0.json"):
        assert locked.client.get(path).status_code == 200
    for path, item in locked.client.get("/openapi.json").json()["paths"].items():
        for method in item.keys() if path not in ("/healthz", "/readyz") else ():
            assert_problem(locked.client.request(method, path), 401, "unauthorized")


def test_a_job_belongs_to_the_key_that_made_it(locked):
    client, retry = locked.client, {"Idempotency-Key": "night-run"}
    path = submit(client, catalogue(2), headers=FIRST | retry)
    for method, target in (("GET", path), ("GET", f"{path}/result"), ("DELETE", f"{path}?purge=true")):
        assert_problem(client.request(method, target, headers=SECOND), 404, "not_found")
    assert post_job(client, catalogue(3), headers=SECOND | retry).headers["location"] != path
    assert ended(client, path, headers={"Authorization": "Bearer first-test-key"})["status"] == "succeeded"
    assert b"test-key" not in (locked.data_dir / "jobs.sqlite3").read_bytes()


def test_the_log_holds_no_key_and_no_data(locked):
    body = {"defaults": EXAMPLE, "items": [{"id": "private-sku", "holding_cost": "private-value"}]}
    for headers in (FIRST, SECOND, {"X-API-Key": "wrong-test-key"}):
        locked.client.post(f"{BATCH}?set=id:private-option", json=body, headers=headers)
    locked.client.get("/healthz")
    log = locked.log_path.read_text()
    assert BATCH in log
    assert "test-key" not in log
    assert "private" not in log


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://shop.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_a_page_on_another_site_is_refused(client, headers):
    assert_problem(client.post(SOLVE, json=EXAMPLE, headers=headers), 403, "forbidden")


def test_the_services_own_pages_are_served(server, client):
    behind_a_proxy = {"Origin": "https://stock.example", "Sec-Fetch-Site": "same-origin"}
    for headers in ({"Origin": server.url}, behind_a_proxy):
        assert client.post(SOLVE, json=EXAMPLE, headers=headers).status_code == 200
