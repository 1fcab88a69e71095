"""What stands between a caller and the routes, as plain ASGI middleware."""
