"""Fits as tasks for a worker. SciPy's optimisers are slow to load, so they wait until a fit is asked for."""

from freshlot.fitting.intake import Upload, read_demand, read_lifetime
from freshlot.formats.charts import survival_chart
from freshlot.formats.json_output import write_json


def answer_lifetime(upload: Upload, output: str) -> bytes:
    from freshlot.fitting.lifetime.fit import fit_lifetime, survival_plot

    request = read_lifetime(upload)
    answer = fit_lifetime(request)
    return survival_chart(survival_plot(request, answer)) if output == "svg" else write_json(answer)


def answer_demand(upload: Upload) -> bytes:
    from freshlot.fitting.demand.fit import fit_demand

    return write_json(fit_demand(read_demand(upload)))
