"""Refusing a problem that would not fit, before anything is allocated."""

import psutil

LARGEST_SIZE = 20_000


def require_room(what: str, size: int, bytes_per_entry: float) -> None:
    """Raise an error unless `size` by `size` entries are within the size limit and the free memory."""
    needed = bytes_per_entry * size**2
    demand = f"{what} with {size:,} locations would need about {needed / 1e9:,.1f} GB of memory"
    if size > LARGEST_SIZE:
        raise ValueError(f"{demand}; the size limit is {LARGEST_SIZE:,}")
    if needed > 1e8 and needed > (free := psutil.virtual_memory().available):
        raise MemoryError(f"{demand}, but {free / 1e9:,.1f} GB is free")
