"""From spoilage and sales records to an order. Both files are simulated; time is in days.

With the service running: python examples/records_to_order.py [URL]
It also reads FRESHLOT_URL, and FRESHLOT_API_KEY if there is one.
"""

import os
import sys
from pathlib import Path

import httpx

HERE = Path(__file__).parent

# What records cannot tell: the costs, the price and the supplier's rules.
ITEM = {
    "ordering_cost": 50,
    "unit_cost": 1.6,
    "holding_cost": 0.01,
    "price": 3,
    "shelf_life": 10,
    "order_multiple": 12,
    "lead_time": 2,
}


def answer_of(response: httpx.Response) -> dict:
    if response.is_error:
        sys.exit(response.json()["detail"])
    return response.json()


def best_fit(client: httpx.Client, part: str, file: str) -> dict:
    records = (HERE / file).read_bytes()
    answer = answer_of(client.post(f"/v1/fit/{part}", content=records, headers={"Content-Type": "text/csv"}))
    best = answer["fits"][0]
    fields = (
        f"{name} {value:.3g}" for name, value in best[part].items() if isinstance(value, float) and value
    )
    print(f"{part}: {best[part]['type']}, {', '.join(fields)}")
    for warning in answer["warnings"] + best["warnings"]:
        print(f"  {warning['message']}")
    return best[part]


def main(url: str = "") -> None:
    url = url or os.environ.get("FRESHLOT_URL", "http://127.0.0.1:8000")
    key = os.environ.get("FRESHLOT_API_KEY")
    with httpx.Client(base_url=url, headers={"X-API-Key": key} if key else {}, timeout=120) as client:
        lifetime = best_fit(client, "lifetime", "simulated-spoilage.csv")
        demand = best_fit(client, "demand", "simulated-sales.csv")
        item = {**ITEM, "lifetime": lifetime, "demand": demand}
        policy = answer_of(client.post("/v1/models/general/solve", json=item))["policy"]
    print(f"Order {policy['order_quantity']:g} units every {policy['cycle_length']:.1f} days.")


if __name__ == "__main__":
    main(*sys.argv[1:])
