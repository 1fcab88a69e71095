"""Every route of the API. The router and both specs follow from this list."""

from freshlot.api.routes import fit, health, jobs, models, preview

ROUTES = [*models.ROUTES, *preview.ROUTES, *fit.ROUTES, *jobs.ROUTES, *health.ROUTES]
