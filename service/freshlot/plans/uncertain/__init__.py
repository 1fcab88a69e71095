"""Today's order where demand is random."""
