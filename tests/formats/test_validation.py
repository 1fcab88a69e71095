import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from freshlot.errors import FreshlotError
from freshlot.formats.json_input import read_json
from freshlot.formats.json_output import write_json
from freshlot.formats.shapes import find_path, shape_of
from freshlot.formats.tidying import MAX_FAULTS
from freshlot.formats.validation import validate
from freshlot_schemas.general import General
from freshlot_schemas.sensitivity import sensitivity_request


def read(fields, schema=General):
    """A request with a demand, and `fields` as JSON text."""
    return validate(schema, read_json(b'{"demand": {"rate": 5}, %b}' % fields.encode(), ""))


def faults(fields):
    with pytest.raises(FreshlotError) as caught:
        read(fields)
    assert caught.value.code == "invalid_request"
    return dict(caught.value.errors)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0.25", 0.25),
        ("  0.25 ", 0.25),
        ("0.25-", -0.25),
        (" 0.25 -", -0.25),
        ("+3", 3),
        ("0003.", 3),
        (".5", 0.5),
        ("2.5E-01", 0.25),
    ],
)
def test_a_number_may_come_as_text(text, number):
    assert read(f'"discount_rate": "{text}"').discount_rate == number


@pytest.mark.parametrize(
    "value",
    [
        *("NaN", "Infinity", "-Infinity", "1e999", "true", "[1]", "{}", "9" * 400, "9" * 5000),
        *('"1,5"', '"1,500"', '"NaN"', '"inf"', '"1e999"', '"1_0"', '"-1-"', '"5%"', '"0x10"', '"1 2"'),
    ],
    ids=lambda value: value[:10],
)
def test_what_is_no_finite_number_is_refused_by_field(value):
    found = faults(f'"discount_rate": {value}, "lifetime": {{"type": "exponential", "rate": {value}}}')
    assert list(found) == ["discount_rate", "lifetime.rate"]
    assert all(len(message) < 200 for message in found.values())


def test_an_abap_structure_equals_the_clean_request():
    sent = {
        "DEMAND": {
            "TYPE": "RAMP",
            "RATE": "5 ",
            "GROWTH": "0.1-",
            "RAMP_END": 2,
            "RAMP_FORM": "",
            "RATES": None,
        },
        "lifetime": {"Type": "generalizedPareto", "scale": "9", "shape": "0", "freshPeriod": " "},
        "UnitCost": "2.00",
        "HOLDING_COST": None,
        "backlogForm": 0,
        "price_break_form": "ALL_UNITS",
        "PRICE_BREAKS": [{"QUANTITY": "10", "unitCost": 1}, {"QUANTITY": "", "unitCost": ""}],
    }
    clean = {
        "demand": {"type": "ramp", "rate": 5, "growth": -0.1, "ramp_end": 2},
        "lifetime": {"type": "generalized_pareto", "scale": 9, "shape": 0},
        "unit_cost": 2,
        "price_breaks": [{"quantity": 10, "unit_cost": 1}],
    }
    assert validate(General, sent) == General(**clean)


def test_envelopes_are_tidied_too():
    sent = {
        "BASE": {"DEMAND": {"RATE": "5"}},
        "Design": "RANDOM",
        "SAMPLES": "10.0",
        "SEED": "9007199254740993",
    }
    request = validate(sensitivity_request(General), sent)
    assert (request.design, request.samples, request.seed) == ("random", 10, 9007199254740993)


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ('"holdng_cost": 1', "holdng_cost", "Did you mean holding_cost?"),
        ('"lifetime": {"shap": 1}', "lifetime.shap", "Did you mean shape?"),
        ('"lifetime.shape": 1', "lifetime.shape", '"lifetime": {"shape"'),
        ('"lifetime": {"type": "weibul"}', "lifetime.type", "Did you mean weibull?"),
        ('"lifetime": "weibull"', "lifetime", "Send an object"),
        ('"lifetime": {"type": "weibull", "scale": ""}', "lifetime.scale", "needs scale"),
        ('"unit_cost": 1, "unit_cost": 1', "unit_cost", "more than once"),
        ('"unit_cost": "", "unitCost": 2', "unit_cost", '"unitCost"'),
        ('"lifetime": {"type": "none", "type": "none"}', "lifetime.type", "more than once"),
        ('"unit_cost": "1-"', "unit_cost", "-1 is out of range. Send a number of 0 or more."),
        ('"price_breaks": [{"quantity": 1}]', "price_breaks.0.unit_cost", "required"),
        ('"lifetime": {"ages": [%s1]}' % ("1," * 1000), "lifetime.ages", "at most 1,000"),
        (r'"\ud800": 1', r"\ud800", "no such field"),
    ],
    ids=lambda value: value[:40],
)
def test_a_fault_names_its_field_and_remedy(fields, field, words):
    ((named, message),) = faults(fields).items()
    assert named == field
    assert words in message


def test_faults_of_type_and_of_range_are_reported_together():
    assert set(faults('"unit_cost": "x", "price": -1, "nope": 1')) == {"unit_cost", "price", "nope"}


@pytest.mark.parametrize(
    "fields",
    [
        ",".join(f'"{"k" * 500}{n}": 1' for n in range(5000)),
        '"lifetime": {"ages": [%s1]}' % ('"x",' * 50_000),
        '"lifetime": {"ages": [%s1]}' % ("-1," * 900),
    ],
    ids=["keys", "types", "ranges"],
)
def test_thousands_of_faults_give_a_short_error(fields):
    with pytest.raises(FreshlotError, match="more faults") as caught:
        read(fields)
    assert len(caught.value.errors) == MAX_FAULTS
    assert len(write_json(caught.value.as_item_error())) < 20_000


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("LIFETIME.SHAPE_1", ("lifetime", "shape_1")),
        ("Demand rate", ("demand", "rate")),
        ("demand.rates.12", ("demand", "rates", 12)),
        ("priceBreaks[1].unitCost", ("price_breaks", 1, "unit_cost")),
        ("price_break_form", ("price_break_form",)),
        ("demand.rates.-1", None),
        ("demand.rates.1.2", None),
        ("demand.rate.0", None),
    ],
)
def test_dotted_names_are_found_in_any_spelling(name, path):
    found = find_path(shape_of(General), name)
    assert (found and found[0]) == path


KEYS = st.sampled_from(["demand", "DEMAND", "lifetime", "type", "rate", "ages", "price_breaks", "", "\udc00"])
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from(["", "table", "1-", "\ud800"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=4),
    max_leaves=10,
)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.dictionaries(KEYS, ANYTHING, max_size=3) | ANYTHING)
def test_any_json_gives_a_request_or_an_error_that_can_be_sent(data):
    try:
        outcome = validate(General, read_json(json.dumps(data).encode(), "")).model_dump()
    except FreshlotError as error:
        outcome = error.as_item_error()
    assert json.loads(write_json(outcome)) == outcome
