"""Bodies as callers really send them, and answers as they want them back."""
