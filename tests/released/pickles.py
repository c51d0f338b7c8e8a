"""What a program may have pickled, and a log of a heuristic's runs: `python tests/released/pickles.py FOLDER`."""

import enum
import pickle
import sys
from itertools import islice
from pathlib import Path

import qaplab
from qaplab.experiments import compare
from qaplab.kernels import Random


class Partner(enum.IntEnum):
    NEAR = 1


def partner(*, stride=2):
    return stride + Partner.NEAR


@qaplab.heuristic(memory=lambda n: {"count": n})
def Striding(search):
    search.swap(search.random_between(0, 1), partner())


def experiment(output):
    return compare("tai12a", Striding(compiled=False), seeds=2, iterations=5, output=output)


def values():
    hospital, methods = qaplab.load("hospital"), [getattr(qaplab, name)() for name in qaplab.methods.__all__]
    files = (Path(qaplab.__file__).parents[1] / "instances" / f"hospital-{part}.csv" for part in ("flows", "sites"))
    read = qaplab.read_tables(*files)
    read._read_from([source._replace(name="a file") for source in read._sources])
    return {
        "result": qaplab.solve(hospital, qaplab.RobustTabu(), seed=1, iterations=50),
        "step": list(islice(qaplab.observe(hospital, qaplab.Descent(), seed=1), 2))[1],
        "read": read,
        "mesh": qaplab.generators.mesh(32, 32),
        "methods": methods,
        "random": Random(1),
    }


if __name__ == "__main__":
    Path(sys.argv[1], "values.pickle").write_bytes(pickle.dumps(values()))
    experiment(Path(sys.argv[1], "heuristic-runs.jsonl"))
