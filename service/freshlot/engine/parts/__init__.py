"""The interchangeable parts of a model: lifetime, demand and backlog."""
