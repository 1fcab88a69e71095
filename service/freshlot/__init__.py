"""Freshlot: how much of a perishable product to order or make, when, and at what price."""

from freshlot.compilation import ignore_stale_binaries

ignore_stale_binaries()
