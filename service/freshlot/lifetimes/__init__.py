"""The survival laws: the share S of a lot that is still good at each age."""
