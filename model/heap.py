"""The C allocator, whose defaults suit arrays of this size badly."""

from functools import cache

import numpy as np


@cache
def keep_freed_memory() -> None:
    """Spare each dispatch the page faults of fetching its arrays from the kernel again.

    glibc keeps up to twice the largest block, under 32 MiB, that it has freed (see mallopt(3)).
    """
    np.empty(30 * 2**20, np.uint8)
