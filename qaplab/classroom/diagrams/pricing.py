"""What a plan costs, and what a swap changes."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, permutations

import numpy as np

from qaplab.classroom.diagrams.corridor import TINY, Scene, corridor, marked
from qaplab.classroom.moves import swapped

A, B, C, D = range(4)
START = np.arange(5)


def swap() -> Iterator[Scene]:
    """Only the movers' arcs change."""
    roles, after = marked("mover", A, D), swapped(START, A, D)
    theirs = TINY.flow * np.logical_or.outer(*[np.isin(START, list(roles))] * 2)
    was, now = ((theirs * TINY.distance[np.ix_(p, p)]).sum() for p in (START, after))
    caption = f"Each arc costs trips × rooms walked. Those of A and D, in blue, come to {was}."
    yield Scene(f"Before: cost {TINY.cost(START)}", START, caption, roles, [(A, D, "swap")], arcs="priced")
    caption = f"Now they come to {now}. The grey arcs are as they were, so the cost changes by {now} − {was}."
    yield Scene(f"After: cost {TINY.cost(after)}", after, caption, roles, arcs="priced")


def move_table() -> Iterator[Scene]:
    """Two rows of the table, and a delta read from them. A and D have no flow between them."""
    table, changes = (TINY.flow + TINY.flow.T) @ TINY.distance[START], []
    for i, j in (A, D), (D, A):
        name, prices = "ABCDE"[i], dict(enumerate(map(str, table[i])))
        changes.append(f"({table[i, j]} − {table[i, i]})")
        caption = f"What {name}'s trips would cost from each room, if the others stayed where they are."
        yield Scene(f"{name}'s prices", START, caption, marked("mover", i), notes=prices, arcs="counted")
    after = swapped(START, A, D)
    total = f"{' + '.join(changes)} = {TINY.cost(after) - TINY.cost(START)}".replace(" ", "\N{NO-BREAK SPACE}")
    caption = f"Two new prices, less the two old ones: {total}."
    roles = marked("mover", A, D)
    yield Scene("Swapping them", START, caption.replace("-", "−"), roles, [(A, D, "swap")], arcs="counted")


def touched() -> Iterator[Scene]:
    """A swap far from the wires of another keeps its delta."""
    problem = corridor("ABCDEFGH", dict.fromkeys(["AC", "BD", "DF", "EG", "FH", "GH"], 2))
    before, others = np.arange(8), (4, 5)
    for title, p in ("Before", before), ("After", swapped(before, A, B)):
        saving = problem.cost(p) - problem.cost(swapped(p, *others))
        roles = marked("mover", A, B) | marked("involved", C, D) | marked("other", *others)
        if title == "Before":
            caption = (
                f"A and B will swap. That touches C and D, who are wired to them. Swapping E and F would save {saving}."
            )
            yield Scene(title, p, caption, roles, [(A, B, "swap")], problem=problem)
        else:
            caption = f"Nothing that E and F are wired to has moved, so their swap would still save {saving}."
            yield Scene(title, p, caption, roles, [(*others, "swap")], problem=problem)


def model() -> Iterator[Scene]:
    """From a few words to a row of five keys."""
    text, letters = "the cat ate the hat", "aceht"
    pairs = Counter("".join(sorted(pair)) for word in text.split() for pair in pairwise(word))
    problem = corridor(letters, pairs)
    best = min(permutations(START), key=problem.cost)
    caption = f"In “{text}”, an arc counts how often two letters are neighbours."
    yield Scene(f"In order: {problem.cost(START)} steps of the finger", START, caption, arcs="counted", problem=problem)
    caption = "Letters are the facilities, and keys the locations. The same arcs are now shorter."
    yield Scene(f"The best row: {problem.cost(best)} steps", best, caption, arcs="counted", problem=problem)
