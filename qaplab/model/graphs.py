"""networkx's graphs as matrices, without importing networkx."""

import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from qaplab.model.labels import Names, order

NOT_PATHS = (
    "distance is a graph, so nodes with no edge between them are 0 apart. To match two graphs, give maximize=True; "
    "for the lengths of paths, pass networkx.floyd_warshall_numpy(graph)"
)


def is_graph(value: Any) -> bool:
    """Whether it behaves as one."""
    return all(hasattr(value, name) for name in ("nodes", "edges", "is_directed"))


def adjacency(what: str, graph: Any, given: Iterable[object] | None) -> tuple[Any, Names | None]:
    """A SciPy sparse array of the edges' weights, 1 where they have none, and the nodes' names.

    The nodes 0 to n - 1 are positions. Others are names, and are put in the order of any that are `given`.
    """
    from scipy.sparse import coo_array

    nodes, names = list(graph.nodes), None if given is None else tuple(map(str, given))
    if set(nodes) == set(range(len(nodes))):
        nodes.sort()
    elif names is None:
        names = tuple(map(str, nodes))
    else:
        nodes = [nodes[k] for k in order(f"the nodes of {what}", list(map(str, nodes)), names)]
    position, entries = {node: k for k, node in enumerate(nodes)}, list[Any]()
    for first, second, weight in graph.edges(data="weight", default=1):
        if not isinstance(weight, numbers.Real | np.bool_):
            raise TypeError(f"the edge from {first!r} to {second!r} in {what} weighs {weight!r}, which is not a number")
        entries.append((position[first], position[second], weight))
        if not graph.is_directed() and first != second:
            entries.append((position[second], position[first], weight))
    if not nodes:
        raise ValueError(f"the graph given as {what} has no nodes")
    rows, columns, weights = zip(*entries or [(0, 0, 0)], strict=True)
    return coo_array((np.array(weights) + 0, (rows, columns)), (len(nodes),) * 2).tocsr(), names
