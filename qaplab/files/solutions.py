"""QAPLIB's `.sln` format: the size, the cost, and a permutation from 1. Real files bend each part."""

import math
import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from qaplab.files.qaplib_format import numbered_lines
from qaplab.model import validation
from qaplab.problem import Problem


class Solution(NamedTuple):
    """What a solution file holds.

    Attributes:
        assignment: the location of each facility, counted from 0.
        cost: its cost, recomputed.
        stated_cost: what the file says that it costs, if it says.
        correct: False if the stated cost is wrong.
        notes: each way in which the file departs from the format.
    """

    assignment: np.ndarray
    cost: Any
    stated_cost: Any
    correct: bool
    notes: tuple[str, ...]


def read_solution(problem: Problem, path: str | os.PathLike[str]) -> Solution:
    """Read and check a `.sln` file. It may count from 0, list the inverse permutation, or lack the size or the cost."""
    head, *body = numbered_lines(Path(path).read_bytes(), str(path), separators=",;")
    n, m, rest = problem.n, problem._m, [word for line in body for word in line.words]
    if len(head.words) <= 2 and body and len(head.words) + len(rest) > n:
        front, words = head.words, rest
        if len(front) == 1 and len(body[0].words) == 1 and len(rest) == n + 1 and float(front[0]) == n:
            front, words = [*front, rest[0]], rest[1:]  # the size and the cost on lines of their own
    else:
        words = head.words + rest
        front, words = (words[:2], words[2:]) if len(words) == n + 2 else ([], words)
    if len(front) == 2 and float(front[0]) != n:
        raise ValueError(f"{path}, line {head.number}: this solution has size {front[0]}, but the problem has {n}")
    if len(words) != n:
        raise ValueError(f"{path} lists {len(words)} locations, but the problem has {n} facilities")

    notes, numbers = [], np.array(words, float)
    if zero_based := numbers.min() == 0:
        notes.append("it counts locations from 0, not from 1")
    if (stray := numbers[(numbers < 0) | (numbers > m - zero_based)]).size:
        raise ValueError(f"{path} names location {stray[0]:g}, but they run from {1 - zero_based} to {m - zero_based}")
    if len(set(numbers)) < n:
        raise ValueError(
            f"{path} uses location {next(x for x in numbers if np.sum(numbers == x) > 1):g} more than once"
        )
    assignment = validation.assignment(str(path), numbers - (not zero_based), n, m)
    stated = None if not front else int(front[-1]) if front[-1].lstrip("+-").isdigit() else float(front[-1])
    if len(front) == 1 and stated == n != problem.cost(assignment):
        stated = None  # it is the size
    if len(front) < 2:
        notes.append("it states no cost" if stated is None else "it states no size")

    def matches(p: np.ndarray) -> bool:
        cost = problem.cost(p)
        return stated is None or (cost == stated if isinstance(cost, int) else math.isclose(cost, stated, rel_tol=1e-6))

    if not matches(assignment):
        if n == m and matches(np.argsort(assignment)):
            assignment = np.argsort(assignment)
            notes.append("it lists the inverse permutation: the facility at each location")
        elif n < m and not zero_based and numbers.max() < m and matches(assignment + 1):
            assignment = assignment + 1
            notes.append("it counts locations from 0, not from 1")
        else:
            notes.append(f"it states a cost of {stated}, but its assignment costs {problem.cost(assignment)}")
    problem._require_allowed(str(path), assignment)
    return Solution(assignment, problem.cost(assignment), stated, matches(assignment), tuple(notes))
