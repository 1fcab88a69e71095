"""Turn the dates of spoilage records into ages."""

from datetime import date

from freshlot.fitting.shared import record_refusal
from freshlot.formats.dates import DateError, read_dates
from freshlot_schemas.fit import LifetimeFitRequest, LifetimeObservation
from freshlot_schemas.time_units import DAYS_IN

_DATE_FIELDS = ("received_date", "date", "last_good_date")


def with_ages(request: LifetimeFitRequest) -> LifetimeFitRequest:
    """The request with an age in every record, and with a `time_unit` if any came from dates."""
    records = request.observations
    # An ERP sends an age of 0 beside dates, and an export may have dates beside the ages it worked out.
    has_ages = any(one.age for one in records)
    dated = [at for at, one in enumerate(records) if one.age is None or (one.received_date and not has_ages)]
    if not dated:
        return request
    try:
        days = read_dates(
            [getattr(records[at], name) for at in dated for name in _DATE_FIELDS], request.dates
        )
    except DateError as error:
        position, field = divmod(error.index, len(_DATE_FIELDS))
        raise record_refusal(str(error), dated[position], _DATE_FIELDS[field]) from None
    unit, aged = request.time_unit or "day", list(records)
    for at, received, seen, last_good in zip(dated, days[::3], days[1::3], days[2::3], strict=True):
        aged[at] = _aged(at, records[at], received, seen, last_good, DAYS_IN[unit])
    return request.model_copy(update={"observations": aged, "time_unit": unit})


def _aged(
    index: int,
    record: LifetimeObservation,
    received: date | None,
    seen: date | None,
    last_good: date | None,
    days_in_unit: float,
) -> LifetimeObservation:
    if not record.count:
        return LifetimeObservation(age=0, spoiled=record.spoiled, count=0)
    if not received:
        raise record_refusal("A dated record needs the day of arrival. Give it.", index, "received_date")
    spoiled = record.spoiled
    if not seen and last_good and not spoiled:
        seen, last_good, spoiled = last_good, None, False
    if not seen:
        message = "Give the day on which it was found spoiled, or last_good_date if it is still good."
        raise record_refusal(message, index, "date")
    if seen < received:
        raise record_refusal(f"{seen} is before received_date, {received}. Correct one.", index, "date")
    if last_good and not received <= last_good <= seen:
        message = f"{last_good} is not between received_date, {received}, and date, {seen}. Correct one."
        raise record_refusal(message, index, "last_good_date")
    if spoiled is False and last_good not in (None, seen):
        message = (
            "This says that the unit spoiled by date, and spoiled says that it did not. Leave one empty."
        )
        raise record_refusal(message, index, "last_good_date")
    age = (seen - received).days / days_in_unit
    last_good_age = (last_good - received).days / days_in_unit if last_good else record.last_good_age or None
    if last_good_age and last_good_age > age:
        raise record_refusal(
            f"This is above the age on {seen}, {age:g}. Correct one.", index, "last_good_age"
        )
    return LifetimeObservation.model_construct(
        age=age, spoiled=spoiled, last_good_age=last_good_age, count=record.count
    )
