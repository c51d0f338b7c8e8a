"""Variable depth with a tabu list (Watanabe and others, §4.2 and §4.3)."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import kernel
from qaplab.kernels.basics.run import Run, may_go_on, offer
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.chain import Chain, explore, follow, new_chain
from qaplab.methods.method import Engine, Method, compiled, count, optional, parameter

SHRINKING = 0


def _depth(name: str, value: Any) -> int | str | None:
    if not isinstance(value, str):
        return optional(count(2))(name, value)
    if value != "shrinking":
        raise ValueError(f"{name} must be a number, None for n, or 'shrinking', not {value!r}")
    return value


@dataclass(frozen=True, repr=False)
class AdaptiveTabu(Method):
    """Move to each chain's lowest point even if it is uphill. One iteration is a chain.

    The two facilities that open a chain may not open another for a while; they may still join one.

    Args:
        depth: L, the number of facilities in a chain; None for n. "shrinking" is the paper's eq. (2),
            L = 1 + floor(M / T) after T evaluations, kept between 2 and n.
        tenure: for how many chains the two rest, at most (n - 2) / 2 so that a swap is always left.
            The paper gives no value; the default is n / 10, and at least 2.
        horizon: M. It is also the budget of evaluations when no other is given.

    >>> import qaplab
    >>> qaplab.solve(qaplab.load("tai12a"), AdaptiveTabu(horizon=10_000), seed=1).stopped
    'evaluations'
    """

    depth: int | str | None = parameter("shrinking", _depth, "L: a number, None for n, or shrinking")
    tenure: int | None = parameter(None, optional(count(0)), "chains for which the opening pair rests (default n/10)")
    horizon: int = parameter(1_000_000, count(1), "M, the evaluations over which the depth shrinks to 2")

    def _default_budget(self, n: int) -> tuple[str, int]:
        return "evaluation_limit", self.horizon

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        n = form.n
        depth = SHRINKING if isinstance(self.depth, str) else min(self.depth or n, n)
        tenure = min(max(2, n // 10) if self.tenure is None else self.tenure, (n - 2) // 2)
        state = _State(new_chain(form, start), depth, tenure, self.horizon)
        return compiled(_search, state, run, state.chain.table.place)


class _State(NamedTuple):
    chain: Chain
    depth: int
    tenure: int
    horizon: int


@kernel
def _search(state: _State, run: Run, steps: int) -> None:
    chain, table, status = state.chain, state.chain.table, run.status
    for _ in range(steps):
        if not may_go_on(run):
            return
        status.iterations += 1
        depth, n = state.depth, len(table.place)
        if depth == SHRINKING:  # eq. (2)
            depth = n if status.evaluations == 0 else max(2, min(n, 1 + state.horizon // status.evaluations))
        length, _cost = explore(chain, run, depth)
        follow(chain, length)
        for opener in chain.members[:2]:
            chain.resting_until[opener] = status.iterations + state.tenure
        offer(run, table.place, table.cost[0])
