"""Re-plan a catalogue as a job, and print an order for each item.

Usage: python nightly_replan.py catalogue.json
Set FRESHLOT_URL, and FRESHLOT_API_KEY if there is one.
"""

import json
import os
import sys
import time
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import httpx

ATTEMPTS = 10
LONGEST_WAIT_SECONDS = 60  # A service that asks for more needs its operator.
PAGE_SIZE = 1000


def call(client: httpx.Client, method: str, path: str, **request: Any) -> Any:
    """The answer's JSON. Waits for a service that is busy or restarting."""
    for _ in range(ATTEMPTS):
        try:
            response = client.request(method, path, **request)
        except httpx.TransportError:
            time.sleep(2)
            continue
        if response.is_success:
            return response.json()
        wait = int(response.headers.get("Retry-After", 2))
        if response.status_code != 503 or wait > LONGEST_WAIT_SECONDS:
            sys.exit(f"{response.status_code}: {response.text}")
        time.sleep(wait)
    sys.exit(f"{client.base_url} is busy or out of reach.")


def replan(client: httpx.Client, catalogue: Any) -> Iterator[Any]:
    job = call(
        client,
        "POST",
        "/v1/jobs",
        params={"model": "general", "operation": "batch"},
        json=catalogue,
        headers={"Idempotency-Key": str(uuid.uuid4())},  # So that a retry makes no second job.
    )
    path, pause = f"/v1/jobs/{job['id']}", 0.1
    while job["status"] in ("queued", "running"):
        time.sleep(pause)
        job, pause = call(client, "GET", path), min(2 * pause, 5)
    offset = 0
    while offset is not None:
        page = call(client, "GET", f"{path}/result", params={"offset": offset, "limit": PAGE_SIZE})
        yield from page["results"]
        offset = page.get("next_offset")


def main(file: str) -> None:
    url = os.environ.get("FRESHLOT_URL", "http://127.0.0.1:8000")
    headers = {"X-API-Key": os.environ.get("FRESHLOT_API_KEY", "")}
    with httpx.Client(base_url=url, headers=headers, timeout=60) as client:
        for result in replan(client, json.loads(Path(file).read_bytes())):
            if "error" in result:
                print(f"{result['id']}: {result['error']['code']}: {result['error']['detail']}")
            else:
                print(f"{result['id']}: order {result['solution']['policy']['order_quantity']:g}")


if __name__ == "__main__":
    main(*sys.argv[1:])
