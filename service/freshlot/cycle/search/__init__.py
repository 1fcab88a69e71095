"""Which cycle costs least under the rules."""
