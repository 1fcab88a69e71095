"""A first look at a buyer's export: which table it seems to be, and which field each column holds."""
