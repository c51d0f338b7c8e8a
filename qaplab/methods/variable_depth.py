"""Variable-depth descent (Watanabe and others, §4.1), after Lin and Kernighan."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import kernel
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import Run, is_less, may_go_on, offer
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.chain import Chain, chain_report, explore, follow, new_chain
from qaplab.methods.method import Engine, Method, compiled, count, optional, parameter


@dataclass(frozen=True, repr=False)
class VariableDepth(Method):
    """Follow a chain of swaps, uphill if need be, and keep its lowest point. One iteration is a chain.

    A chain opens with the best swap (i, j). Then i is swapped again and again, each time with the
    best partner not yet in the chain. The search ends with the first chain that gains nothing.

    Args:
        depth: L, the number of facilities in a chain; by default n. With 2 this is `Descent`.

    >>> import qaplab
    >>> qaplab.solve(qaplab.load("tai12a"), VariableDepth(depth=4), seed=1, iterations=1).evaluations
    85
    """

    depth: int | None = parameter(None, optional(count(2)), "L, the number of facilities in a chain (default n)")

    _stops_itself = True

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        state = _State(new_chain(form, start), min(self.depth or form.n, form.n))
        return compiled(_search, state, run, state.chain.table.place, lambda: chain_report(form, state.chain))


@by_reference
class _State(NamedTuple):
    chain: Chain
    depth: int


@kernel
def _search(state: _State, run: Run, steps: int) -> None:
    chain, table = state.chain, state.chain.table
    for _ in range(steps):
        if not may_go_on(run):
            return
        run.status.iterations += 1
        length, cost = explore(chain, run, state.depth)
        if is_less(run, cost, table.cost[0]):
            follow(chain, length)
            offer(run, table.place, table.cost[0])
        else:
            run.status.finished = True
