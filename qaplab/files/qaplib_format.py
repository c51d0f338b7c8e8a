"""QAPLIB's `.dat` format: the size n, then two n by n matrices.

Real files add up to two numbers to the size's line, or one alone at the end, and wrap their rows.
Counting numbers is therefore not enough to know that none is missing: the lines must agree too.
"""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from qaplab.files.text import decode

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
SINGLE_ROW = (
    "looks like a single-row layout: a size, the facilities' lengths, and one matrix. With unequal lengths the "
    "distances depend on the order, so it is not a QAP, and qaplab cannot solve it"
)


class Line(NamedTuple):
    """A line that is not empty."""

    number: int
    words: list[str]


def numbered_lines(data: bytes, source: str | Path, separators: str = "") -> list[Line]:
    """The lines of a file that must hold nothing but numbers."""
    text = decode(data, source).replace("\N{MINUS SIGN}", "-").translate(dict.fromkeys(map(ord, separators), " "))
    lines = [Line(k, line.split()) for k, line in enumerate(text.splitlines(), 1) if line.strip()]
    if not lines:
        raise ValueError(f"{source} is empty")
    for line in lines:
        for word in line.words:
            if not (word.isascii() and word.isdigit()) and not _NUMBER.fullmatch(word):
                raise ValueError(f"{source}, line {line.number}: {word[:40]!r} is not a number")
    return lines


def parse_matrices(data: bytes, source: str | Path) -> tuple[np.ndarray, np.ndarray]:
    """The two matrices of a `.dat` file, in the file's order."""
    head, *body = numbered_lines(data, source)
    if not head.words[0].isdigit() or int(head.words[0]) < 1:
        raise ValueError(f"{source}, line {head.number}: the file must start with the size, not {head.words[0]}")
    n = int(head.words[0])
    if len(head.words) > 3 or not body:  # the first matrix starts on the size's line
        body.insert(0, Line(head.number, head.words[1:]))
    lengths = np.array([len(line.words) for line in body])
    total = int(lengths.sum())
    if total == n + n * n and n > 2 and lengths[0] == n:
        raise ValueError(f"{source} {SINGLE_ROW}")
    if total == 2 * n * n + 1 and _ends_with_optimum(body, n):
        body, lengths, total = body[:-1], lengths[:-1], total - 1
    stray = _first_stray_line(lengths, n)
    if total != 2 * n * n or stray is not None:
        where = "" if stray is None else f", line {body[stray].number}"
        cause = (
            f"a row does not have {n} numbers"
            if total == 2 * n * n
            else f"size {n} calls for {2 * n * n:,} numbers in two matrices, but there are {total:,}"
        )
        raise ValueError(f"{source}{where}: {cause}")
    words = [word for line in body for word in line.words]
    return _matrix(words[: n * n], n, source), _matrix(words[n * n :], n, source)


def _ends_with_optimum(body: list[Line], n: int) -> bool:
    """Whether the last number stands alone after matrices that are whole without it."""
    ends = np.cumsum([len(line.words) for line in body[:-1]])
    if len(body[-1].words) != 1 or n * n not in ends:
        return False
    rows_end_lines = np.isin(np.arange(n, 2 * n * n + 1, n), ends).all() and (n == 1 or len(ends) < 2 * n * n)
    return bool(rows_end_lines or body[-1].number > body[-2].number + 1)


def _first_stray_line(lengths: np.ndarray, n: int) -> int | None:
    """In a file that starts each row on a new line, the first line that runs past a row's end."""
    ends = np.cumsum(lengths)
    if n > ends[-1]:
        return None
    if len(lengths) == 2 * n + 1 > 3 and lengths[-1] == 1 and (lengths[:-2] == n).all():
        return 2 * n - 1 if lengths[-2] != n else 2 * n  # a short last row must not borrow the optimum
    crossing = np.flatnonzero((ends - 1) // n > (ends - lengths) // n)
    # A wrapped row repeats a pattern of line lengths that adds up to n.
    period = -(-n // int(np.bincount(lengths).argmax() or 1))
    windows = np.convolve(lengths, np.ones(period, int), "valid")
    if len(crossing) == 0 or period > len(lengths) or np.mean(windows == n) < 0.5:
        return None
    short_before = period == 1 and crossing[0] > 0 and lengths[crossing[0] - 1] < n
    return int(crossing[0]) - bool(short_before)


def _matrix(words: list[str], n: int, source: str | Path) -> np.ndarray:
    whole = all(word.lstrip("+-").isdigit() for word in words)
    try:
        return np.array(words, np.int64 if whole else np.float64).reshape(n, n)
    except OverflowError:
        raise ValueError(f"{source} holds integers too large for exact 64-bit costs") from None
