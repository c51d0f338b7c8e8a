"""How a shape answers when it is shown a sheet."""

from collections.abc import Callable
from typing import NamedTuple

from qaplab.files.tables.contents import Contents

POSSIBLE, LIKELY, CERTAIN = range(3)


class Fit(NamedTuple):
    """The sheet could be `what`. Only the best fit is `read`."""

    certainty: int
    what: str
    read: Callable[[], Contents]


class MisfitError(Exception):
    """The sheet is of another kind. For one that is of its kind but faulty, a shape raises ValueError."""
