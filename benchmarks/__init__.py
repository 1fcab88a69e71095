"""`make bench`: every figure in docs/performance.md, against a real server on loopback."""
