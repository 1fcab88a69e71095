"""A local worker process: pickled tasks in on standard input, outcomes out on standard output."""

import os
import struct
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue

from freshlot.workers.tasks import execute, warm_up

LENGTH = struct.Struct("!Q")
"""Precedes each message. The first from a worker is empty, and says that it is ready."""


def _read_tasks(tasks: SimpleQueue[bytes]) -> None:
    """Runs in a thread, to see the pipe close when the service dies, even in the middle of a task."""
    try:
        while True:
            (length,) = LENGTH.unpack(sys.stdin.buffer.read(LENGTH.size))
            tasks.put(sys.stdin.buffer.read(length))
    finally:
        os._exit(0)


def _widen(*pipes: int) -> None:
    """Let a whole chunk cross in one go, where the system allows it."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            for pipe in pipes:
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)


def main() -> None:
    outcomes = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A stray print must not corrupt the pipe.
    _widen(sys.stdin.fileno(), outcomes.fileno())
    tasks: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_read_tasks, args=(tasks,), daemon=True).start()
    warm_up()
    outcome = b""
    with suppress(BrokenPipeError):
        while True:
            outcomes.write(LENGTH.pack(len(outcome)))
            outcomes.write(outcome)
            outcomes.flush()
            del outcome  # It may be large, and the next task may be a long time coming.
            outcome = execute(tasks.get())
    os._exit(0)


if __name__ == "__main__":
    main()
