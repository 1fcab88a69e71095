"""Which cycle is best under an item's rules, and whether that is an answer."""
