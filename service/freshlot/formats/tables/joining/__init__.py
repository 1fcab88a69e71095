"""Tables that stand beside a batch's items: where they are, how they are read, and whose rows they hold."""
