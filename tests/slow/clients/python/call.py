"""Calls the service through the client that openapi-python-client made. Usage: call.py URL KEY"""

import json
import sys
import time

from freshlot_client import AuthenticatedClient, models
from freshlot_client.api.general import batch_general, sensitivity_general, solve_general
from freshlot_client.api.jobs import get_job, get_job_result, submit_job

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

job = submit_job.sync(
    client=client,
    model=models.SubmitJobModel.GENERAL,
    operation=models.SubmitJobOperation.BATCH,
    body=models.JobRequest.from_dict(catalogue.to_dict()),
)
while job.status in (models.JobStatus.QUEUED, models.JobStatus.RUNNING):
    time.sleep(0.05)
    job = get_job.sync(job.id, client=client)
stored = get_job_result.sync(job.id, client=client)

item.holding_cost = -1
problem = solve_general.sync(client=client, body=item)
stranger = solve_general.sync(client=AuthenticatedClient(url, "wrong"), body=item)

report = {
    "solve": [solution.policy.order_quantity, solution.objective.value],
    "batch": [solved.id, solved.solution.policy.order_quantity, failed.id, failed.error.errors[0].field],
    "sensitivity": [scenario.solution.objective.value for scenario in study.scenarios],
    "job": stored.results[0].solution.policy.order_quantity,
    "error": [problem.status, problem.code, problem.errors[0].field],
    "wrong key": stranger.code,
}
print(json.dumps(report))
