"""Past days played again under a rule for ordering, and the simple rules that a plan has to beat."""
