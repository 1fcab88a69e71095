"""Freshlot: how much of a perishable product to order or make, when, and at what price."""
