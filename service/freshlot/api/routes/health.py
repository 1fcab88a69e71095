"""For probes and for Prometheus."""

import asyncio

from fastapi import Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from freshlot.api.routing import Call, Route, respond
from freshlot.workers.pool import NoWorkers
from freshlot.workers.tasks import RELEASE
from freshlot_schemas.service import Health, Readiness


async def get_health(call: Call) -> Response:
    return respond(Health(status="ok", version=RELEASE))


async def get_readiness(call: Call) -> Response:
    if not call.service.pool.workers:
        raise NoWorkers
    return respond(Readiness(status="ok", version=RELEASE, workers=call.service.pool.workers))


async def get_metrics(call: Call) -> Response:
    text = await asyncio.to_thread(generate_latest, call.service.metrics.registry)  # It reads the job store.
    return Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)


ROUTES = [
    Route(
        method="GET",
        path="/healthz",
        handler=get_health,
        operation_id="get_health",
        tag="service",
        summary="Whether the process lives",
        description="Needs no key.",
        answer=Health,
    ),
    Route(
        method="GET",
        path="/readyz",
        handler=get_readiness,
        operation_id="get_readiness",
        tag="service",
        summary="Whether workers are ready",
        description="503 while there are none. Needs no key.",
        answer=Readiness,
        errors=[503],
    ),
    Route(
        method="GET",
        path="/metrics",
        handler=get_metrics,
        operation_id="get_metrics",
        tag="service",
        summary="Prometheus metrics",
        description="Requests, queues, workers and jobs.",
        answer="text/plain",
    ),
]
