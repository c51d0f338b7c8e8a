"""Mean gaps of `Annealing()` and its rivals at three budgets of seconds, on instances that it was not tuned on."""

import pandas as pd

import qaplab
from qaplab.experiments import compare

INSTANCES = "tai50a", "tai100a", "wil50", "sko100a", "tai50b", "tai100b"
METHODS = {"Annealing": qaplab.Annealing(), "RobustTabu": qaplab.RobustTabu(), "restarts": qaplab.Descent("first")}


def main() -> None:
    runs = [
        compare(INSTANCES, METHODS, seeds=seeds, seconds=seconds).assign(budget=seconds)
        for seconds, seeds in ((0.01, 20), (0.1, 20), (1, 6))
    ]
    print(pd.concat(runs).pivot_table("gap", ["budget", "method"], "instance", sort=False).round(2))


if __name__ == "__main__":
    main()
