"""One item under changed inputs: its scenarios, what they show, and how they are shared among chunks."""
