"""Random requests for `general` in a buyer's own numbers, which are not drawn to suit each other."""

from tests.properties.dice import rounded


def delivered_item(dice):
    """In days: a delivery calendar, whole packs and a shelf life, and often a minimum or a small store."""
    rate, unit_cost = dice.spread(0.15, 80), dice.spread(0.5, 20)
    pack, shelf_life = dice.pick(1, 4, 6, 8, 12, 20, 24), dice.pick(4, 5, 7, 8, 10, 14, 21, 30, 45, 60)
    interval = dice.choice([days for days in (1, 2, 3.5, 7, 7, 7, 14) if days <= shelf_life])
    request = {
        "demand": {"rate": rate},
        "ordering_cost": dice.spread(2, 80),
        "unit_cost": unit_cost,
        "holding_cost": rounded(unit_cost * dice.spread(0.0005, 0.01)),
        "shelf_life": shelf_life,
        "order_multiple": pack,
        dice.pick("cycle_multiple", "cycle_multiple", "cycle_multiple", "cycle_length"): interval,
    }

    def days_of_demand(low, high):
        return max(round(rate * shelf_life * dice.spread(low, high)), 1)

    price_break = {
        "quantity": days_of_demand(0.4, 1.5),
        "unit_cost": rounded(unit_cost * dice.between(0.7, 0.97)),
    }
    optional = [
        (0.35, {"min_order_quantity": days_of_demand(0.2, 1.5)}),
        (0.3, {"max_stock": pack + days_of_demand(0.4, 1.5)}),
        (0.25, {"price_breaks": [price_break]}),
        (0.3, {"lifetime": {"type": "exponential", "rate": rounded(dice.spread(0.02, 0.4) / shelf_life)}}),
        (0.3, {"deterioration_cost": rounded(unit_cost * dice.spread(0.05, 1))}),
        (0.3, {"lead_time": dice.randint(1, 5)}),
        (0.2, {"price": rounded(unit_cost * dice.spread(1.3, 3))}),
        (0.2, {"lost_sale_cost": rounded(unit_cost * dice.spread(1.3, 4))}),
        (0.1, {"shortage_cost": rounded(unit_cost * dice.spread(0.02, 0.5))}),
    ]
    for chance, fields in optional:
        if dice.chance(chance):
            request |= fields
    return request


def item_under_interest(dice):
    """In years: a sensible cycle of weeks or months, which a cycle of centuries may outscore."""
    rate, unit_cost, interest = dice.spread(200, 5000), dice.spread(1, 20), dice.spread(0.02, 0.12)
    patterns = [
        {},
        {},
        {"type": "power", "index": dice.between(0.6, 1.5)},
        {"type": "quadratic", "trend": rounded(rate * dice.spread(0.02, 0.3))},
        # This one dips below zero after a few years, and recovers.
        {"type": "quadratic", "trend": rounded(-rate / 2), "curvature": rounded(rate / 20)},
    ]
    elasticity = {"price_elasticity": dice.between(1.4, 3), "reference_price": rounded(2 * unit_cost)}
    waiting = {"shortage_cost": rounded(unit_cost * dice.spread(1, 6))}
    losing = {"lost_sale_cost": rounded(unit_cost * dice.spread(1.5, 3))}
    any_mix = {
        "demand": {"rate": rate, **dice.choice(patterns), **dice.pick({}, {}, elasticity)},
        dice.pick("inflation_rate", "discount_rate"): interest,
        **dice.pick({}, {"price": rounded(unit_cost * dice.spread(1.5, 3))}),
        **dice.pick({}, waiting, losing),
    }
    # A backlog of centuries is paid for in inflated money, and demand that comes late is discounted away.
    inflated = {"demand": {"rate": rate, **elasticity}, "inflation_rate": interest, **waiting}
    late = {"type": "power", "rate": rate, "index": dice.between(0.6, 0.85)}
    discounted = {"demand": late, "discount_rate": interest, **losing}
    return {
        **dice.pick(any_mix, any_mix, inflated, discounted),
        "ordering_cost": dice.spread(10, 150),
        "unit_cost": unit_cost,
        "holding_cost": rounded(unit_cost * dice.between(0.15, 0.4)),
    }
