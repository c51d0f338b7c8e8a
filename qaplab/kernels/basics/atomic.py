"""A counter that threads can share."""

import threading
from typing import Any

import numpy as np
from numba.core import types
from numba.extending import lower_builtin, type_callable

_lock = threading.Lock()


def take_ticket(counter: np.ndarray) -> int:
    """Add one to `counter[0]`, an int64, and return what it was. No two threads get the same number."""
    with _lock:
        counter[0] += 1
        return int(counter[0]) - 1


type_callable(take_ticket)(lambda context: lambda counter: types.int64)


@lower_builtin(take_ticket, types.Array)
def _take_ticket(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.atomic_rmw("add", address, context.get_constant(types.int64, 1), "monotonic")
