"""Batches and sensitivity as independent chunks: split, solve, assemble."""
