"""What a given cycle costs and earns, for each way of supplying stock."""
