"""Lifetime laws and demand patterns, estimated from records."""
