"""Calls the service through the client that openapi-python-client made. Usage: call.py URL KEY"""

import json
import sys
import time

from freshlot_client import AuthenticatedClient, models
from freshlot_client.api.general import batch_general, sensitivity_general, solve_general
from freshlot_client.api.jobs import get_job, get_job_result, submit_job
from freshlot_client.api.plan import (
    backtest_plan,
    batch_plan,
    get_job_result_plan,
    sensitivity_plan,
    solve_plan,
)

url, key = sys.argv[1:]
client = AuthenticatedClient(url, key, raise_on_unexpected_status=True)

item = models.General(
    demand=models.Demand(rate=40),
    lifetime=models.Lifetime(type_=models.LifetimeType.WEIBULL, scale=20, shape=2),
    ordering_cost=50,
    unit_cost=2,
    holding_cost=0.01,
    order_multiple=12,
)
solution = solve_general.sync(client=client, body=item)

catalogue = models.GeneralBatch(
    defaults=models.GeneralFields(ordering_cost=50, holding_cost=4),
    items=[
        models.GeneralItem(id="007", demand=models.DemandFields(rate=100)),
        models.GeneralItem(id="Crème", demand=models.DemandFields(rate=-1)),
    ],
)
solved, failed = batch_general.sync(client=client, body=catalogue).results

vary = [models.Variation(parameter="lifetime.scale", values=[10, 30])]
study = sensitivity_general.sync(client=client, body=models.GeneralSensitivity(base=item, vary=vary))


def finished_job(model, batch):
    job = submit_job.sync(
        client=client,
        model=model,
        operation=models.SubmitJobOperation.BATCH,
        body=models.JobRequest.from_dict(batch.to_dict()),
    )
    while job.status in (models.JobStatus.QUEUED, models.JobStatus.RUNNING):
        time.sleep(0.05)
        job = get_job.sync(job.id, client=client)
    return job.id


stored = get_job_result.sync(finished_job(models.SubmitJobModel.GENERAL, catalogue), client=client)

dated = models.Plan(
    today="2027-03-01",
    demand=models.PlanDemand(rate=40, sd=12),
    lots=[models.StockLot(quantity=200, expiry_date="2027-03-03")],
    shelf_life=7,
    lead_time=2,
    delivery_days=[models.PlanDeliveryDaysItem(day) for day in ("mon", "wed", "fri")],
    unit_cost=2,
    price=3.5,
)
plan = solve_plan.sync(client=client, body=dated)
shop = models.PlanBatch(
    defaults=models.PlanFields.from_dict(dated.to_dict()), items=[models.PlanItem(shelf_life=4)]
)
plans = [
    batch_plan.sync(client=client, body=shop),
    get_job_result_plan.sync(finished_job(models.SubmitJobModel.PLAN, shop), client=client),
]
vary = [models.Variation(parameter="shelf_life", values=[4])]
plan_study = sensitivity_plan.sync(client=client, body=models.PlanSensitivity(base=dated, vary=vary))

sales = [models.SalesRow(date=f"2027-02-{day:02}", quantity=20 + day % 7) for day in range(1, 22)]
past = models.BacktestBatch(
    items=[models.BacktestItem(sales=sales, shelf_life=2, lead_time=1, unit_cost=2, price=3.5)]
)
backtest = backtest_plan.sync(client=client, body=past, from_="2027-02-18")

item.holding_cost = -1
problem = solve_general.sync(client=client, body=item)
stranger = solve_general.sync(client=AuthenticatedClient(url, "wrong"), body=item)

report = {
    "solve": [solution.policy.order_quantity, solution.objective.value],
    "batch": [solved.id, solved.solution.policy.order_quantity, failed.id, failed.error.errors[0].field],
    "sensitivity": [scenario.solution.objective.value for scenario in study.scenarios],
    "job": stored.results[0].solution.policy.order_quantity,
    "plan": [plan.order_today, str(plan.orders[0].arrival_date), plan.at_risk[0].quantity, len(plan.days)],
    "plan batch and job": [answer.results[0].solution.order_today for answer in plans],
    "plan sensitivity": plan_study.scenarios[0].solution.costs.total,
    "backtest": [str(backtest.results[0].solution.from_), backtest.totals.policies.freshlot.total_cost],
    "error": [problem.status, problem.code, problem.errors[0].field],
    "wrong key": stranger.code,
}
print(json.dumps(report))
