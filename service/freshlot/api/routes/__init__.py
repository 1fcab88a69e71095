"""Every route of the API. The router and both specs follow from this list."""

from freshlot.api.routes import fit, health, jobs, models

ROUTES = [*models.ROUTES, *fit.ROUTES, *jobs.ROUTES, *health.ROUTES]
