"""A heuristic never runs old code, and its author is told where compiled code and Python differ."""

import warnings
from itertools import islice

import pytest

import qaplab
from qaplab.engine.heuristic import execution
from qaplab.experiments import compare

PROBLEM = qaplab.load("tai12a")
OPENING = "import collections, enum, math, types, numba, numpy as np, qaplab\n"
# What stands above the function, with a {} for the one thing that changes; and an expression that is 1 or 2.
CHANGES = {
    "a keyword-only default": ("def pick(*, k={}): return k", "pick()"),
    "an Enum": ("class Kind(enum.Enum): A = {}", "Kind.A.value"),
    "an IntEnum": ("class Kind(enum.IntEnum): A = {}", "Kind.A + 0"),
    "a ufunc": ("@numba.vectorize\ndef plus(x): return x + {}", "plus(0)"),
    "a slice": ("PART = slice({}, 5)", "np.arange(9)[PART][0]"),
    "a complex number": ("Z = {}j", "int(Z.imag)"),
    "the order of fields": ("P = collections.namedtuple('P', [0, 'a b', 'b a'][{}])(1, 2)", "P.a"),
    "a namedtuple's class": ("P = collections.namedtuple('P', [0, 'a b', 'b a'][{}])", "P(1, 2).a"),
    "a dtype": ("KIND = np.dtype([0, 'i1', 'i2'][{}])", "np.zeros(1, KIND).itemsize"),
    "a record": ("R = np.zeros(1, [('a', int, 2000)])[0]; R['a'][1000] = {}", "R['a'][1000]"),
    "a library's function": ("f = [0, min, max][{}]", "f(1, 2)"),
}


def defined(above, line, **options):
    scope = {"__name__": "cell"}
    exec(f"{OPENING}{above}\n@qaplab.heuristic\ndef Mine(search, late=60):\n    {line}", scope)
    return scope["Mine"](**options)


def partner(method):
    return list(islice(qaplab.observe(PROBLEM, method, seed=1), 2))[1].moved[1]


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_is_compiled_again_and_disowns_the_log(change):
    above, value = CHANGES[change]
    first, same, second = (defined(above.format(k), f"search.swap(0, {value})") for k in (1, 1, 2))
    assert (partner(first), partner(second)) == (1, 2)
    assert first._identity() == same._identity() != second._identity()


@pytest.mark.parametrize(
    "above",
    [
        "class V(collections.namedtuple('N', 'a')):\n  def w(self): return {}\nv = V(1)",
        "class V(enum.Enum):\n  A = 1\n  def w(self): return {}\nv = V.A",
        "def v(): pass\nv.w = lambda: {}",
        "v = collections.defaultdict(lambda: {})",
    ],
)
def test_what_only_plain_python_can_use_disowns_the_log_too(above):
    first, same, second = (defined(above.format(k), "print(v)", compiled=False)._identity() for k in (1, 1, 2))
    assert first == same != second


def test_code_is_used_again_only_if_it_is_understood(monkeypatch):
    compiled, original = [], execution.compiling.compiled_loop
    monkeypatch.setattr(execution.compiling, "compiled_loop", lambda *given: compiled.append(1) or original(*given))
    for above, line, times in [
        ("K = (7, 'a')", "search.swap(0, K[0])", 1),
        ("m = types.ModuleType('m'); m.k = 7", "mine = m; search.swap(0, mine.k)", 2),
    ]:
        compiled.clear()
        assert [partner(defined(above, line)) for _ in range(2)] == [7, 7] and len(compiled) == times


def test_a_log_is_resumed_with_a_warning_if_a_change_could_be_missed(tmp_path):
    def entry(k):
        return defined(f"box = types.SimpleNamespace(k={k})", "search.swap(0, box.k)", compiled=False)

    options = {"seeds": 1, "iterations": 2, "output": tmp_path / "runs.jsonl"}
    compare(PROBLEM, entry(1), **options)
    with pytest.warns(UserWarning, match="uses SimpleNamespace; if that has changed"):
        compare(PROBLEM, entry(1), **options)
    with pytest.raises(ValueError, match="other methods"):
        compare(PROBLEM, entry(2), **options)


def run(line, **options):
    """The line comes only after the iterations that are compared with Python's."""
    method = defined("", f"if search.iteration == late: {line}", **options)
    return qaplab.solve(PROBLEM, method, seed=1, iterations=70)


@pytest.mark.parametrize(
    ("differs", "agrees", "words"),
    [
        ("print(10 ** (59 - late))", "print(10 ** (61 - late), 10.0**-late, (-1) ** -late)", "negative power"),
        (
            "print((search.best[0] < 99) + (search.best[1] < 99))",
            "print((late > 1) + (search.delta(search.best[0], 1) < 1e9))",
            "True . True",
        ),
        ("print(np.argsort(search.best // 2))", "print(np.argsort(search.best // 2, kind='mergesort'))", "ties"),
        ("print((search.best // 2).argsort(kind='quicksort'))", "print(search.best.argsort())", "ties"),
        ("print(math.log(late - 60), math.sqrt(4))", "print(math.log(late), np.log(late - 60))", "math.log gives inf"),
    ],
)
def test_a_difference_is_told_with_its_line_when_it_happens(differs, agrees, words):
    with pytest.warns(UserWarning, match=f"Mine, line 5: .*{words}"):
        run(differs)
    with warnings.catch_warnings(action="error", category=UserWarning):
        run(agrees)


def test_each_difference_is_told_and_to_the_run_that_met_it():
    with pytest.warns(UserWarning) as told, pytest.raises(IndexError):
        run("print(10**-late, np.argsort(search.best // 2)); search.swap(0, 99)")
    assert len(told) == 2
    with warnings.catch_warnings(action="error", category=UserWarning):
        run("search.swap(0, 1)")


@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.parametrize(
    "line", ["np.fill_diagonal(search.deltas, np.inf)", "search.assignment.sort()", "p = search.best; p += 1"]
)
def test_a_read_only_array_stays_so(line, compiled):
    with pytest.raises((TypeError, ValueError), match="read-only; change a copy"):
        run(line, compiled=compiled)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (
            "search.swap(0, 1 + (2**62 * (search.iteration + 1) > 0))",
            "compiled=False, from iteration 1 on",
        ),
        ("search.swap(0, max(0, min(1, int(np.inf * late))))", "would fail as plain Python"),
    ],
)
def test_any_other_difference_shows_in_the_first_iterations(line, words):
    with pytest.warns(UserWarning, match=words):
        result = qaplab.solve(PROBLEM, defined("", line), seed=1, iterations=1)
    assert result.iterations == 1
