"""Microseconds per tabu iteration: the textbook's, and `RobustTabu`'s through `solve`."""

import statistics

import qaplab
from qaplab.experiments.textbook import TextbookTabu
from qaplab.kernels import Random

ROUNDS = 7


def problems() -> list[qaplab.Problem]:
    """Small to large, symmetric and not, integers and floats."""
    flow, distance = Random(0).uniform((2, 100, 100))
    floats = qaplab.Problem(flow + flow.T, distance + distance.T, name="floats100")
    return [*map(qaplab.load, ["nug30", "bur26a", "tai50a", "tai100a", "tai100b", "tho150", "tai256c"]), floats]


def measure(problem: qaplab.Problem) -> tuple[float, float, float]:
    """The medians of interleaved rounds: the textbook's time, ours, and their ratio."""
    few, many = 20_000_000 // problem.n**2, 1_000_000_000 // problem.n**2
    slow, fast = [], []
    for seed in range(ROUNDS):
        textbook = TextbookTabu(problem, seed)
        slow.append(textbook.advance(few) / few * 1e6)
        same = qaplab.solve(problem, qaplab.RobustTabu(), seed=seed, iterations=few)
        # On floats the textbook mistakes rounding for a new best, and soon goes its own way.
        assert same.cost == textbook.best or isinstance(same.cost, float), "the two searches differ"
        fast.append(qaplab.solve(problem, qaplab.RobustTabu(), seed=seed, iterations=many).seconds / many * 1e6)
    ratios = [a / b for a, b in zip(slow, fast, strict=True)]
    return statistics.median(slow), statistics.median(fast), statistics.median(ratios)


def main() -> None:
    print("| instance | textbook, µs | qaplab, µs | ratio |\n|---|--:|--:|--:|")
    for problem in problems():
        slow, fast, ratio = measure(problem)
        print(f"| {problem.name} | {slow:.1f} | {fast:.2f} | {ratio:.0f} |", flush=True)


if __name__ == "__main__":
    main()
