"""Stepping through subsets and permutations in place, as `itertools` cannot in compiled code."""

import numpy as np

from qaplab.kernels.jit import inline_kernel


@inline_kernel
def count_up(numbers: np.ndarray) -> None:
    """Write 0, 1, 2, ..., which is the first subset."""
    for k in range(len(numbers)):
        numbers[k] = k


@inline_kernel
def next_order(order: np.ndarray) -> bool:
    """Step to the next permutation in dictionary order; after the last, go back to the first."""
    pivot = len(order) - 2
    while pivot >= 0 and order[pivot] > order[pivot + 1]:
        pivot -= 1
    for k in range(1, (len(order) - pivot + 1) // 2):
        order[pivot + k], order[-k] = order[-k], order[pivot + k]
    if pivot < 0:
        return False
    successor = pivot + 1
    while order[successor] < order[pivot]:
        successor += 1
    order[pivot], order[successor] = order[successor], order[pivot]
    return True


@inline_kernel
def next_group(group: np.ndarray, n: int) -> bool:
    """Step to the next subset of 0 to n - 1 in dictionary order, if there is one."""
    for k in range(len(group) - 1, -1, -1):
        if group[k] < n - len(group) + k:
            group[k] += 1
            for later in range(k + 1, len(group)):
                group[later] = group[later - 1] + 1
            return True
    return False
