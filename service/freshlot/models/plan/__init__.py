"""Dated plans between the caller and the planner. `declaration.py` is the way in."""
