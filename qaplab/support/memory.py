"""Refusing a problem that would not fit, before anything is allocated."""

from qaplab.support.machine import free_memory

LARGEST_SIZE = 20_000  # of a full matrix
MOST_LOCATIONS = 1_000_000
WITHOUT_MATRICES = "the default method needs no such matrix for flows in a SciPy sparse array, with coordinates"


def require_room(what: str, size: int, bytes_per_entry: float, advice: str = "") -> None:
    """Raise an error unless `size` by `size` entries are within the size limit and the free memory."""
    _require(what, size, LARGEST_SIZE, bytes_per_entry * size**2, advice)


def require_room_for_lists(what: str, size: int, needed: float) -> None:
    """The same for `needed` bytes that hold no full matrix."""
    _require(what, size, MOST_LOCATIONS, needed, "")


def _require(what: str, size: int, limit: int, needed: float, advice: str) -> None:
    demand = f"{what} with {size:,} locations would need about {needed / 1e9:,.1f} GB of memory"
    advice = advice and f"; {advice}"
    if size > limit:
        raise ValueError(f"{demand}; the size limit is {limit:,}{advice}")
    if needed > 1e8 and needed > (free := free_memory()):
        raise MemoryError(f"{demand}, but {free / 1e9:,.1f} GB is free{advice}")
