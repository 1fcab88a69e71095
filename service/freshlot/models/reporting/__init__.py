"""From the engine's arrays to what a caller reads: solutions, warnings and the reasons for errors."""
