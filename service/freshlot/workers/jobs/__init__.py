"""Durable jobs: a SQLite file, the jobs in it, and the loop that runs them."""
