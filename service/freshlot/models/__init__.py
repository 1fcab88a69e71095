"""A solver module for each paper and for `general`: a request in, parts chosen, a solution out."""
