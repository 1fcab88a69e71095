"""The application: its parts, their lifetime, and the order of the guards."""

import gc
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from starlette.exceptions import HTTPException

from freshlot.api import problems
from freshlot.api.guards.capacity import Capacity
from freshlot.api.guards.gate import Gate
from freshlot.api.guards.observe import Observe
from freshlot.api.metrics import Metrics
from freshlot.api.pages import add_pages
from freshlot.api.routes import ROUTES
from freshlot.api.routing import Service
from freshlot.errors import FreshlotError
from freshlot.models.registry import SOLVABLES
from freshlot.settings import Settings
from freshlot.workers.jobs.runner import Jobs
from freshlot.workers.local import ABANDONED_TASK_SECONDS, LocalPool
from freshlot.workers.pool import Pool
from freshlot.workers.tasks import solve_examples


def create_app(settings: Settings) -> FastAPI:
    pool, capacity = _pool(settings), Capacity(settings)
    jobs = Jobs(settings, pool)
    service = Service(settings, pool, jobs, Metrics(pool, capacity, jobs))

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        async with pool, jobs:
            solve_examples(solvable for solvable in SOLVABLES.values() if not solvable.always_in_worker)
            gc.freeze()  # Otherwise each full collection walks all that was imported, and stalls.
            yield

    app = FastAPI(lifespan=lifespan, openapi_url=None, redirect_slashes=False)
    for route in ROUTES:
        route.add_to(app, service)
    add_pages(app)
    app.add_exception_handler(FreshlotError, problems.refused)
    app.add_exception_handler(HTTPException, problems.unrouted)
    app.add_middleware(Gate, settings, capacity)
    app.add_middleware(Observe, service.metrics)  # The last added is the outermost.
    return app


def _pool(settings: Settings) -> Pool:
    if not settings.scheduler:
        return LocalPool(settings.workers, min(ABANDONED_TASK_SECONDS, settings.deadline_seconds))
    from freshlot.workers.cluster import ClusterPool  # Dask is an optional extra.

    return ClusterPool(settings.scheduler)
