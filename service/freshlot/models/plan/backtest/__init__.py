"""What daily plans would have done on past sales, from the request to the answer."""
