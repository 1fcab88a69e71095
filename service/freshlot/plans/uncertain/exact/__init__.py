"""The best policy outright, by value iteration, for an item with few enough states."""
