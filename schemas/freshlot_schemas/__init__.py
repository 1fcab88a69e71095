"""Freshlot's requests and answers as Pydantic models, one module for each topic."""
