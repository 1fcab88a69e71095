"""Judges of dated plans that import nothing from the product.

Everything takes plain request dicts. A `planner` is a callable from a list of requests to a list of answers.

`item`, `schedule` and `demand` read a request, and `day` plays one day of it. The rest stand on those:

- known demand: `replay` costs dated orders and checks their rules, and `optimum` finds the best with HiGHS;
- small items under random demand: `markov` gives the least long-run cost, and a planner's exact cost;
- large items: `rolling` plays a planner, or a min/max rule, on seeded demands.

`cases` draws new items of each kind, and `known_cases` and `small_items` store the optima of some.
Days are whole numbers, and the request's `today` is day 0.
"""
