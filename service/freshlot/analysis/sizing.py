"""How many solves go into one chunk. It depends on the request alone, so that a job can resume anywhere."""

from freshlot.analysis.items import Items

_MOST_SOLVES = 1500
_FEWEST_SOLVES = 32
"""Below this, the solver's cost for each call outweighs what another worker gains."""
_WANTED_CHUNKS = 4
_BYTES_A_SOLVE = 600
"""A longer item holds tables, and costs more in proportion."""
_BYTES_A_CHANGE = 60


def chunk_size(items: Items, solves: int, changes: int = 0) -> int:
    """About a tenth of a second's work, and less where that would leave workers idle."""
    item_bytes = len(items.text) / max(len(items), 1) + len(repr(items.defaults)) + changes * _BYTES_A_CHANGE
    most = _MOST_SOLVES / max(item_bytes / _BYTES_A_SOLVE, 1)
    count = max(-(-solves // max(int(most), 2)), min(_WANTED_CHUNKS, solves // _FEWEST_SOLVES), 1)
    return max(-(-solves // count), 2)
