"""Settings for glibc's allocator. With another C library they do nothing."""

import ctypes
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def keep_freed_memory() -> None:
    """By default glibc hands NumPy's temporaries back to the kernel and faults them in again."""
    _set(_M_MMAP_THRESHOLD, 16 << 20)
    _set(_M_TRIM_THRESHOLD, 64 << 20)


def share_one_heap() -> None:
    """By default threads get heaps of their own, and memory creeps up as each meets its largest answer."""
    _set(_M_ARENA_MAX, 1)


def _set(option: int, value: int) -> None:
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(option, value)
