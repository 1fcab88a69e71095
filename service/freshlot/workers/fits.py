"""Fits as tasks for a worker. SciPy's optimisers are slow to load, so they wait until a fit is asked for."""

from freshlot.fitting.intake import Upload, read_demand, read_lifetime
from freshlot.formats.charts import survival_chart
from freshlot.formats.json_output import write_json


def answer_lifetime(upload: Upload, output: str) -> bytes:
    from freshlot.fitting.lifetime.fit import fit_lifetime, survival_plot

    intake = read_lifetime(upload)
    with intake.naming_rows():
        answer = fit_lifetime(intake.request)
    answer.table = intake.report()
    return survival_chart(survival_plot(intake.request, answer)) if output == "svg" else write_json(answer)


def answer_demand(upload: Upload) -> bytes:
    from freshlot.fitting.demand.fit import fit_demand

    intake = read_demand(upload)
    with intake.naming_rows():
        answer = fit_demand(intake.request, intake.ignored_columns(), intake.sold_per())
    answer.table = intake.report()
    return write_json(answer)
