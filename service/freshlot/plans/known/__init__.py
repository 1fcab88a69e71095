"""The cheapest dated orders where every day's demand is known."""
