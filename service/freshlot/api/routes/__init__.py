"""Every route of the API. The router and both specs follow from this list."""

from freshlot.api.routes import health, jobs, models

ROUTES = [*models.ROUTES, *jobs.ROUTES, *health.ROUTES]
