"""Units in a spreadsheet are converted or refused, and never skipped."""

import random

import pytest

from freshlot_schemas.fit import DemandObservation, LifetimeObservation
from freshlot_schemas.time_units import DAYS_IN
from tests.formats.tables.reading import refusal, rows
from tests.runs.running import alone, assert_same, run
from tests.runs.sheets import answer, complaint, orders, report

WEEKS = [
    *("Shelf life (weeks)", "shelf_life_weeks", "shelfLifeWeeks", "SHELFLIFEWEEKS", "Shelf life [wk]"),
    *("Shelf life in weeks", "Shelf life - weeks", "Shelf life (in weeks)", "Shelf life, week(s)"),
    *(
        "Shelf life / weeks",
        "Weeks of shelf life",
        "Shelf-life (Wochen)",
        "shelf_life_w",
        "Total shelf life (weeks)",
    ),
]
PER_WEEK = [
    *("Demand per week", "Demand/week", "Demand rate (units/week)", "Weekly demand", "demand_per_week"),
    *("demand.rate [1/wk]", "Avg weekly demand", "Demand (kg per week)", "Demand a week", "Demand (weekly)"),
]
YEARLY_PERCENT = [
    *("Holding rate [% p.a.]", "Holding rate (%/yr)", "Holding rate % per year", "Annual holding rate (%)"),
    *("holding_rate_pct_pa", "Holding rate (%/a)", "Holding rate (percent a year)", "Holding rate % p/a"),
]


@pytest.mark.parametrize("heading", WEEKS)
@pytest.mark.parametrize("options", [{}, {"ignore": "*"}, "mapped"])
def test_a_length_of_time_in_a_heading(heading, options):
    options = {"map": f"{heading}:shelf_life"} if options == "mapped" else options
    assert orders(f"Demand rate;{heading}\n40;2", **options) == [560]


@pytest.mark.parametrize("heading", PER_WEEK)
@pytest.mark.parametrize("is_mapped", [False, True])
def test_a_rate_in_a_heading(heading, is_mapped):
    options = {"map": f"{heading}:demand.rate"} if is_mapped else {}
    assert orders(f"{heading};Shelf life (days)\n280;3", **options) == [120]


@pytest.mark.parametrize("heading", YEARLY_PERCENT)
@pytest.mark.parametrize("cell", ["73", "73%", "73 % a year"])
def test_a_percent_sign_counts_once_wherever_it_stands(heading, cell):
    sheet, settings = f"Demand rate;{heading}\n40;{cell}", ["ordering_cost:50", "unit_cost:2"]
    assert orders(sheet, set=settings) == [1000]
    assert orders(sheet, set=settings, map=f"{heading}:holding_rate") == [1000]


@pytest.mark.parametrize(
    ("heading", "field", "unit"),
    [
        ("Avg daily sales (last 30 days)", "demand.rate", "per day"),
        ("Sales w/o offers", "demand.rate", None),
        ("Sales Mon", "demand.rate", None),
        ("Sales (store 12)", "demand.rate", None),
        ("Sales per store", "demand.rate", None),
        ("Absatz pro Woche", "demand.rate", "per week"),
        ("Cost (net of VAT)", "unit_cost", None),
        ("Cost this year", "unit_cost", None),
        ("Cost EUR/kg", "unit_cost", "EUR per kg"),
        ("Units per case", "order_multiple", None),
        ("Case", "order_multiple", None),
        ("Days to deliver (chilled)", "lead_time", "days"),
        ("Storage (EUR per unit and month)", "holding_cost", "EUR per month"),
    ],
)
def test_a_mapped_heading_may_hold_other_words(heading, field, unit):
    (column,) = report(f"{heading};\n4;", map=f"{heading}:{field}")["columns_read"]
    assert column.get("unit") == unit


@pytest.mark.parametrize(
    "sheet",
    [
        "Demand rate;Shelf life;Holding rate\n280/week;2 weeks;73% a year",
        "Demand rate;Shelf life;Holding rate\n280 kg per wk;14d;0,73 p.a.",
        "Demand rate;Shelf life;Holding rate\n14 600 / year;336 hours;0,2%/day",
        "id;Demand rate;Shelf life;Holding rate\nUnit;[pcs/week];(weeks);% p.a.\na;280;2;73",
        "id;Demand rate;Shelf life\n\n;;weeks\na;40;2",
        "Demand rate;Shelf life;Shelf life unit\n40;2;Weeks",
        "Demand;Shelf life (wk);Ordering cost ($/order);Unit cost (excl. VAT)\n40;2;50;2",
        "Demand;Demand UoM;Shelf life;shelf_life_uom\n280;kg/week;14;D",
        "Demand rate;Shelf life;Holding rate;Holding rate unit\n40;14;73;% p.a.",
        "Demand rate;Shelf life (weeks);time_units.shelf_life\n40;2 wk;Weeks",
    ],
)
def test_units_in_cells_in_a_row_and_in_a_column(sheet):
    assert orders(sheet) == [560]


def test_a_unit_column_follows_a_mapped_heading():
    assert orders("Demand rate;Life;Life unit\n40;2;weeks", map="Life:shelf_life", ignore="*") == [560]


def test_two_fields_of_one_group_may_differ():
    """Each half of the holding cost is 0.002 a unit and day."""
    settings = ["ordering_cost:50", "unit_cost:2"]
    assert orders("Demand rate;Holding rate (% p.a.);Holding cost per week\n40;36.5;0.014", set=settings) == [
        1000
    ]
    assert orders("Demand rate;Holding rate (% p.a.);Holding cost\n40;36.5;0.002", set=settings) == [1000]
    assert orders("Demand rate;Holding rate (% p.a.)\n40;36.5", set=[*settings, "holding_cost:0.002"]) == [
        1000
    ]
    sheet = "Demand rate;Holding rate;Holding cost per day;time_units.holding\n40;0.365;0.002;year"
    assert orders(sheet, set=settings) == [1000]


def test_a_setting_has_a_unit_of_its_own():
    settings = ["ordering_cost:50", "unit_cost:2 EUR", "holding_rate:73% a year", "shelf_life:2 weeks"]
    sheet = "Demand per day;Shelf life;time_units.shelf_life\n40;;months\n40;1;year\n40;3;"
    assert orders(sheet, set=settings) == [560, 1000, 120]
    assert orders(sheet, set=[*settings, "time_unit:day"]) == [560, 1000, 120]
    items = [{"demand": {"rate": 40}}, {"demand": {"rate": 280}, "time_unit": "week"}]
    assert orders({"items": items, "defaults": {"time_unit": "day"}}, set=settings) == [560, 560]


def test_an_empty_cell_does_not_change_the_unit_of_its_row():
    results = answer("Demand per week;Shelf life (days)\n280;3\n280;")["results"]
    assert [result["solution"]["time_unit"] for result in results] == ["day", "day"]


def test_the_answer_is_in_the_unit_that_is_asked_for():
    settings = ["ordering_cost:50", "unit_cost:2", "holding_rate:0.014", "time_unit:week"]
    (result,) = answer("Demand per day;Shelf life (days)\n40;14", set=settings)["results"]
    assert (result["solution"]["time_unit"], result["solution"]["policy"]["cycle_length"]) == (
        "week",
        pytest.approx(2),
    )


def test_every_entry_of_a_list_is_converted_in_every_row():
    sheet = (
        "Demand per day,lifetime.ages (weeks),lifetime.survival\n"
        + '40,1; 2,0.9; 0.5\n40,"[1,2]",0.9; 0.5\n' * 2
    )
    lifetime = {"type": "table", "ages": [7, 14], "survival": [0.9, 0.5]}
    item = {"demand": {"rate": 40}, "ordering_cost": 50, "unit_cost": 2, "holding_rate": 0.002}
    expected = alone(item | {"lifetime": lifetime})["policy"]["order_quantity"]
    assert orders(sheet, also=["lifetime.type:table"]) == [expected] * 4


def test_any_field_in_any_unit_gives_the_same_policy():
    chance = random.Random(10)
    fields = {"demand.rate": (40, -1), "demand.trend": (0.5, -2), "holding_cost": (0.01, -1)}
    fields |= {"holding_rate": (0.002, -1), "shortage_cost": (0.2, -1), "lifetime.scale": (20, 1)}
    fields |= {"lifetime.fresh_period": (2, 1), "lead_time": (3, 1), "discount_rate": (0.001, -1)}
    settings = ["demand.type:quadratic", "lifetime.type:weibull", "lifetime.shape:2", "time_unit:day"]
    lines = [",".join(fields), ",".join(str(value) for value, _ in fields.values())]
    for _ in range(12):
        units = [chance.choice(list(DAYS_IN)) for _ in fields]
        cells = zip(fields.values(), units, strict=True)
        lines.append(
            ",".join(
                f"{v / DAYS_IN[unit] ** power!r} {'per ' * (power < 0)}{unit}" for (v, power), unit in cells
            )
        )
    plain, *restated = answer("\n".join(lines), also=settings)["results"]
    assert_same(
        [result["solution"]["policy"] for result in restated], [plain["solution"]["policy"]] * 12, 1e-6
    )


@pytest.mark.parametrize(
    ("sheet", "options", "words"),
    [
        (
            "Demand rate;Shelf life (moons)\n40;2",
            {},
            'Row 1, column B (Shelf life (moons)): The unit "(moons)"',
        ),
        ("Demand rate;shelf_life_dyas\n40;2", {}, "Row 1, column B"),
        ("Demand rate;Lead time (working days)\n40;2", {}, "no fixed length in days"),
        ("Demand per shift;id\n40;a", {}, "Row 1, column A"),
        ("Demand (EUR);id\n40;a", {}, "no amount of money"),
        ("Demand rate;MOQ (days)\n40;2", {}, "has no time in it"),
        ("Demand rate;Holding cost (% p.a.)\n40;25", {}, "is holding_rate"),
        ("Demand rate;Life (seasons)\n40;2", {"map": "B:shelf_life"}, "Row 1, column B"),
        ("Sales per 4 weeks;id\n40;a", {"map": "A:demand.rate"}, "Row 1, column A"),
        ("Sales ('000);id\n40;a", {"map": "A:demand.rate"}, "Row 1, column A"),
        ("Demand rate;Cost per 100\n40;2", {"map": "B:unit_cost"}, "Row 1, column B"),
        ("Demand rate;Shelf life\nper day;moons\n40;2", {}, "Row 2, column B"),
        ("Demand rate;Shelf life\ntýdně;days\n40;2", {}, "Row 2, column A"),
        ("Sales (weekyl);id\n40;a", {"map": "A:demand.rate"}, "Row 1, column A"),
        ("id;Demand rate\na;40\n;per week\nb;280", {}, "Row 3, column B (Demand rate): Units are read only"),
        ("Demand rate;Max shelf life (weeks)\n40;2", {}, "Did you mean shelf_life?"),
        ("Demand rate;Shelf life\nper 4 weeks;days\n40;2", {}, "Row 2, column A"),
        ("Demand rate;Shelf life (days)\nper day;weeks\n40;2", {}, "Row 2, column B"),
        ("Demand rate;Shelf life (days)\n40;2 weeks", {}, "Row 2, column B"),
        ("Demand rate;Shelf life (days)\n40;2", {"also": ["time_units.shelf_life:week"]}, "both as day"),
        ("Demand rate;Shelf life;Shelf life unit\n40;2 days;weeks", {}, "column C (Shelf life unit)"),
        ("Demand rate;Shelf life;Shelf life unit\n40;2;moons", {}, "column C (Shelf life unit)"),
        ("Demand rate;Shelf life;time_units.shelf_life\n40;2 days;weeks", {}, "Row 2, column B"),
        ("Demand rate;Shelf life;Measure\n40;2;Weeks", {}, "map=Measure:time_units.shelf_life"),
        ("Demand rate;Shelf life\n40;2-3 days", {}, "Row 2, column B"),
        ("Demand rate;Shelf life\n40;2 weeks 3 days", {}, "Row 2, column B"),
        ("Demand rate;Shelf life\n40;2 per week", {}, "is a length of time"),
        ("Demand rate;Shelf life\n40;2 kg", {}, "is a length of time"),
        ("Demand rate;Shelf life\n40 weeks;2", {}, "is a rate"),
        ("Demand rate;Shelf life\n1,250/week;2", {}, "ambiguous"),
        ("Demand rate;Unit cost (EUR);Ordering cost\n40;2;$50", {}, "Only time is converted"),
        ("Demand (kg/day);MOQ (cases)\n40;2", {}, "Only time is converted"),
        ("Demand rate;Unit cost (per case);Case size\n40;24;12", {}, "demand may not be"),
        ("Demand rate;MOQ (cases)\n40;24", {}, "demand may not be"),
        ("Demand per working day;Shelf life (days)\n40;2", {}, "no fixed length in days"),
        ("Demand per working hour;id\n40;a", {}, "Row 1, column A"),
        ("Demand rate;Holding cost\n40;25%", {}, "is holding_rate"),
        ("Demand rate;Shelf life\n40;75%", {}, "cannot be a percentage"),
        ("Demand rate;Demand UoM\n40;M", {}, "metres or months"),
        ("Demand rate;id;Unit;Shelf life\n40;a;weeks;2", {}, "map=Unit:time_units.shelf_life"),
        ("Demand rate;Shelf life;Period Ind.\n40;2;W", {}, "time_units.shelf_life"),
        ("Demand rate;Shelf life;\n40;2;weeks", {}, "map=C:time_units.shelf_life"),
        ("Demand rate;Shelf life;Life unit\n40;2;weeks", {"keep": "Life unit"}, "time_units.shelf_life"),
        ("Demand rate;Per\n280;week", {}, "map=Per:time_units.demand"),
        ("Demand rate;Shelf life (quarters)\n40;", {"also": ["shelf_life:3"]}, "set=shelf_life:2 quarters"),
        ("Demand rate;Case size\n40;500 g", {}, "demand may not be"),
        ("Demand rate;Shelf life (weeks)\n40;", {"also": ["shelf_life:3"]}, "set=shelf_life:2 weeks"),
        ("Demand rate;id\n40;a", {"also": ["shelf_life:3 moons"]}, "In the set option"),
    ],
)
def test_a_unit_that_cannot_be_used_is_refused_even_when_all_else_is_ignored(sheet, options, words):
    assert words in complaint(sheet, ignore="*", **options)


@pytest.mark.parametrize(
    ("heading", "demand"),
    [
        *(("Avg Wkly Sales", 280), ("WEEKLYSALES", 280), ("sales_pw", 280), ("Wochenabsatz", 280)),
        *(("Ventas semanales", 280), ("Annualised demand", 14600), ("Jahresbedarf", 14600)),
        *(("Qtrly sales", 3650), ("Sales per fortnight", 560), ("Daily sales (30 days)", 40)),
        *(("Business forecast", 40), ("Wochenende Absatz", 40)),
    ],
)
def test_a_mapped_demand_is_read_in_the_unit_that_its_heading_names(heading, demand):
    assert orders(f"{heading};Shelf life (days)\n{demand};3", map="A:demand.rate") == [120]


@pytest.mark.parametrize(
    "sheet",
    [
        "id;Demand rate;Shelf life\nSKU;;(weeks)\na;40;2",
        ";per day;weeks\nid;Demand rate;Shelf life\na;40;2",
        "Demand rate;Shelf life\n40;1 fortnight",
        "Demand per quarter;Shelf life (weeks)\n3650;2",
    ],
)
def test_two_weeks_stated_in_rarer_ways(sheet):
    assert orders(sheet) == [560]


@pytest.mark.parametrize(
    ("sheet", "options"),
    [
        ("demand.rate;shelf_life\nper quarter;quarters\n40;7", {}),
        ("demand.rate;shelf_life\nper working day;working days\n40;7", {}),
        ("demand.rate;shelf_life\nper period;periods\n40;7", {}),
        ("demand.rate;shelf_life\nrequired;optional\n40;7", {}),
        ("Quarterly sales;shelf_life\n40;7", {"map": "A:demand.rate"}),
        ("demand.rate;Life (chilled)\n40;7", {"map": "B:shelf_life"}),
        ("demand.rate;shelf_life;Cost per case\n40;7;2", {"map": "C:unit_cost"}),
        ("demand.rate;shelf_life;Cost (incl. 7% VAT)\n40;7;2", {"map": "C:unit_cost"}),
        ("demand.rate;shelf_life;Cost (monthly avg)\n40;7;2", {"map": "C:unit_cost"}),
        ("demand.rate;shelf_life;Price (old)\n40;7;2", {"ignore": "*"}),
        ("demand.rate;Demand unit;shelf_life\n40;ROL;7", {"ignore": "*"}),
        ("demand.rate;shelf_life;Delivered on\n40;7;Mon", {"ignore": "*"}),
        ("id,demand.rate,shelf_life\na,40,7,,,", {}),
        ("Frequency:;Monthly\nid;demand.rate;Shelf life (days)\na;40;7", {}),
    ],
)
def test_a_table_that_needs_no_conversion_is_solved_as_it_stands(sheet, options):
    assert orders(sheet, **options) == [280]


@pytest.mark.parametrize(
    ("sheet", "options", "words"),
    [
        (
            "Demand;Shelf life\n280/week;2 weeks",
            {},
            "holding_rate and the answer's times and costs are by the week",
        ),
        ("Demand per quarter;id\n40;a", {}, "are by the quarter"),
        ("Sales last year;id\n40;a", {"map": "A:demand.rate"}, '"last year" of column A'),
        ("Demand;Unit cost (per case)\n40;24", {}, "unit_cost is stated in cases"),
        ("Demand;Best before (days)\n40;3", {"ignore": "*"}, "map=Best before (days):shelf_life"),
        ("Demand;Max shelf life\n40;3", {"ignore": "*"}, "No column gives shelf_life"),
    ],
)
def test_the_report_notes_what_was_assumed(sheet, options, words):
    (note,) = report(sheet, **options)["notes"]
    assert words in note


@pytest.mark.parametrize(
    ("sheet", "options"),
    [
        ("Demand;Shelf life\n280/week;2 weeks", {"also": ["time_unit:day"]}),
        ("Demand;Shelf life\n280/week;14 days", {}),
        ("Demand;time_units.demand\n40;Days", {}),
        ("Demand;Stock;Selling price;Price\n40;3;4;4", {"ignore": "*"}),
        ("Demand;Max shelf life\n40;3", {"ignore": "Max shelf life"}),
    ],
)
def test_the_report_has_no_note_where_nothing_was_assumed(sheet, options):
    assert report(sheet, **options)["notes"] == []


def test_a_papers_model_takes_one_unit_throughout():
    example = {"lifetime_shape": 0, "inflation_rate": 0, "ordering_cost": 50, "unit_cost": 2}
    example |= {"demand_per_unit_ordered": 0, "lifetime_scale": 30}
    options = {"model": "pareto-inflation", "set": [f"{name}:{value}" for name, value in example.items()]}
    plain = run("base_demand,holding_rate,horizon\n40,0.02,12", **options)["results"]
    assert "solution" in plain[0]
    sheet = "Base demand per week,Holding rate (%/week),Horizon ({})\n40,2,12"
    assert run(sheet.format("weeks"), **options)["results"] == plain
    assert "one unit of time throughout" in complaint(sheet.format("years"), **options)


def test_the_records_of_a_fit_come_to_one_unit():
    def ages(sheet):
        return [tuple(row.values()) for row in rows(sheet, LifetimeObservation)]

    assert ages("Age (weeks),Last good age\n2,1") == [(2, 1)]
    assert ages("Age (weeks),Last good age (hours)\n2,48") == [(14, 2)]
    assert ages("age,count\n2 weeks,1\n3 days,2 pcs") == [(14, 1), (3, 2)]
    assert (
        "Row 4, column A" in refusal("age,count\n2 weeks,1\n3 days,1\n4,1", schema=LifetimeObservation).detail
    )


@pytest.mark.parametrize(
    ("heading", "first", "days"), [("Week", 1, 7), ("Week start", 7, 7), ("Week", 20260105, 20260105)]
)
def test_a_heading_converts_week_numbers_but_no_dates(heading, first, days):
    sheet = f"{heading},quantity,period_length (days)\n{first},5,7"
    (row,) = rows(sheet, DemandObservation, map=f"{heading}:time")
    assert row["time"] == days
