"""Whether a downloaded answer holds every item.

Its length shows that too, but release 0.1 sends none, and a proxy may put its own in its place.
"""

import csv
import mmap
import os
from collections.abc import Callable
from typing import IO

import msgspec


class _Summary(msgspec.Struct):
    solved: int
    failed: int


class _Answer(msgspec.Struct):
    """That of a batch, or of a sensitivity run."""

    results: list[msgspec.Raw] = []
    summary: _Summary | None = None
    scenarios: list[msgspec.Raw] | None = None
    next_offset: int | None = None


def is_whole_json(file: IO[bytes]) -> bool:
    if not file.seek(0, os.SEEK_END):
        return False
    try:
        answer = msgspec.json.decode(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), type=_Answer)
    except msgspec.DecodeError:
        return False
    if answer.next_offset is not None:
        return False
    if answer.summary is None:
        return answer.scenarios is not None
    return len(answer.results) == answer.summary.solved + answer.summary.failed


def is_whole_csv(file: IO[bytes], items: int | None, page_from: Callable[[int], bytes]) -> bool:
    """An item may have many rows, so the file must also end as the job's last page does.

    `items` is None for a sensitivity run, whose rows bear the numbers of their scenarios.
    """
    file.seek(0)
    csv.field_size_limit(2**31 - 1)  # An id from JSON may be of any length.
    rows = csv.reader(line.decode(errors="replace") for line in file)
    next(rows, None)
    if items is None:
        items = len({row[0] for row in rows if row} - {"base"})
    elif sum(1 for _ in rows) < items:
        return False
    page = page_from(max(items - 1, 0))
    # The first page must match with its header, as it may have no rows.
    ending = page if items <= 1 else page.partition(b"\r\n")[2]
    file.seek(max(file.seek(0, os.SEEK_END) - len(ending), 0))
    return bool(ending) and file.read() == ending
