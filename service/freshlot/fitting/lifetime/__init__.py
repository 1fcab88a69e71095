"""Maximum likelihood for lifetime laws, from censored records."""
