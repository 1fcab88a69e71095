"""The best repeating cycle of one item. `solve.py` is the way in, and docs/engine.md the guide."""
