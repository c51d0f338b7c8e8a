"""Binary heaps of moves, least key first, in which a move can be found and changed.

Several heaps share one table of positions, so a move may be in only one of them at a time.
"""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import as_index, inline_kernel, kernel


class Heaps(NamedTuple):
    """Entries are ordered by key, then by rank."""

    entries: np.ndarray  # heap, position
    length: np.ndarray
    position: np.ndarray  # of each move


def new_heaps(count: int, moves: int, key_type: Any) -> Heaps:
    """Empty heaps. The room that a heap never uses is never touched, so it takes no memory."""
    entries = np.zeros((count, moves), [("key", key_type), ("rank", np.int32), ("move", np.int32)])
    return Heaps(entries, np.zeros(count, np.int64), np.zeros(moves, np.int32))


@inline_kernel
def _put(heaps: Heaps, heap: int, at: int, key: Any, rank: int, move: int) -> None:
    entry = heaps.entries[heap, at]
    entry["key"], entry["rank"], entry["move"] = key, rank, move
    heaps.position[move] = at


@inline_kernel
def is_before(key: Any, rank: int, entry: Any) -> bool:
    """Whether this key and rank belong above an entry."""
    return key < entry["key"] or (key == entry["key"] and rank < entry["rank"])


@kernel
def settle(heaps: Heaps, heap: int, at: int, key: Any, rank: int, move: int) -> None:
    """Write an entry at position `at`, and let it rise or sink to where it belongs."""
    entries, length, start = heaps.entries[heap], heaps.length[heap], at
    while at > 0 and is_before(key, rank, entries[(at - 1) // 2]):
        parent = entries[(at - 1) // 2]
        _put(heaps, heap, at, parent["key"], parent["rank"], parent["move"])
        at = (at - 1) // 2
    while at >= start and 2 * at + 1 < length:
        child = 2 * at + 1
        if child + 1 < length and is_before(entries[child + 1]["key"], entries[child + 1]["rank"], entries[child]):
            child += 1
        if is_before(key, rank, entries[child]):
            break
        _put(heaps, heap, at, entries[child]["key"], entries[child]["rank"], entries[child]["move"])
        at = child
    _put(heaps, heap, at, key, rank, move)


@inline_kernel
def insert(heaps: Heaps, heap: int, key: Any, rank: int, move: int) -> None:
    """Add a move."""
    heaps.length[heap] += 1
    settle(heaps, heap, heaps.length[heap] - 1, key, rank, move)


@inline_kernel
def remove(heaps: Heaps, heap: int, move: int) -> None:
    """Take a move out."""
    heaps.length[heap] -= 1
    last = heaps.entries[heap, heaps.length[heap]]
    if last["move"] != move:
        settle(heaps, heap, as_index(heaps.position[move]), last["key"], as_index(last["rank"]), as_index(last["move"]))


@inline_kernel
def lower_key(heaps: Heaps, heap: int, key: Any, rank: int, move: int) -> bool:
    """A lazy update: give a move a new key only if that would raise it. Returns whether it did."""
    at = as_index(heaps.position[move])
    rises = is_before(key, rank, heaps.entries[heap, at])
    if rises:
        settle(heaps, heap, at, key, rank, move)
    return rises
