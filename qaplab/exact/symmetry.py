"""Renamings of the facilities, or of the locations, that change no cost."""

import numpy as np

from qaplab.kernels.basics.jit import kernel

MOST_RENAMINGS = 1000  # any that are left out only cost time


def symmetries(matrices: np.ndarray, linear: np.ndarray) -> np.ndarray:
    """A row for each renaming, the one that changes nothing first. `linear` has a row for each thing to rename.

    *Twins* can trade names while all else stays, as two empty offices can. There may be too many ways to
    list, so a row only says to which set of twins each thing goes, by the first of that set.
    """
    size = len(linear)
    codes = np.unique(matrices.reshape(len(matrices), -1).T @ (1, 1j)[: len(matrices)], return_inverse=True)[1]
    codes = codes.reshape(size, size)
    colours = _numbered(np.hstack([np.sort(codes), np.sort(codes.T), linear]))
    twin = _first_twins(codes, colours)
    firsts, sets, counts = np.unique(twin, return_inverse=True, return_counts=True)
    last = np.zeros(len(firsts), np.int64)
    last[sets] = range(size)
    kinds = _numbered(np.column_stack([colours[firsts], counts, codes[firsts, last]]))
    return np.ascontiguousarray(firsts[_automorphisms(codes[np.ix_(firsts, firsts)], kinds)[:, sets]])


def _numbered(rows: np.ndarray) -> np.ndarray:
    """Equal rows get equal numbers."""
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault((row + 0).tobytes(), len(numbers)) for row in rows])


def _first_twins(codes: np.ndarray, colours: np.ndarray) -> np.ndarray:
    twin = np.arange(len(codes))
    for i in range(len(codes)):
        if twin[i] == i:
            others = np.flatnonzero(colours == colours[i])
            differ = (codes[others] != codes[i]) | (codes.T[others] != codes.T[i])
            differ[:, i] = differ[range(len(others)), others] = False
            twin[others[~differ.any(axis=1) & (codes[i, others] == codes[others, i])]] = i
    return twin


def _automorphisms(codes: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    """Rename one thing after another, in every way that agrees with those before it."""
    maps = np.zeros((1, 0), np.int64)
    for i in range(len(codes)):
        images = np.flatnonzero(kinds == kinds[i])
        images = np.append(i, images[images != i])  # so that the first row stays the identity
        rows, images = np.arange(len(maps)).repeat(len(images)), np.tile(images, len(maps))
        for j in range(i):
            theirs = maps[rows, j]
            fits = (theirs != images) & (codes[images, theirs] == codes[i, j]) & (codes[theirs, images] == codes[j, i])
            rows, images = rows[fits], images[fits]
        maps = np.column_stack([maps[rows], images])[:MOST_RENAMINGS]
    return maps


@kernel
def label_orbits(renamings: np.ndarray, things: np.ndarray, free: int, labels: np.ndarray) -> None:
    """Label the first `free` things. Equal labels mean that a renaming links the two and moves no later thing."""
    for k in range(free):
        labels[k] = renamings[0, things[k]]
    for renaming in renamings[1:]:
        k = free
        while k < len(things) and renaming[things[k]] == renamings[0, things[k]]:
            k += 1
        for thing in range(free if k == len(things) else 0):
            labels[thing] = min(labels[thing], renaming[things[thing]])
