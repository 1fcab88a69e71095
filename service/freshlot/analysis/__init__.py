"""Work on many solves at once: batches, sensitivity and fitting."""
