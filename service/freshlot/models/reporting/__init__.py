"""From the solver's results to what a caller reads: solutions, warnings and the reasons for errors."""
