import os
import subprocess
import sys

SCRIPT = """
import qaplab
from tests.examples import example
from tests.methods.test_contract import METHODS
for method in METHODS:
    for kind in "general", "floats":
        result = qaplab.solve(example(kind, 6 if "Lambda" in repr(method) else 18), method, seed=1, iterations=8)
        print(method, result.assignment, result.evaluations)
"""


def test_the_kernels_give_the_same_results_as_plain_python():
    """With the JIT off NumPy checks every index, and the vectors are slices."""

    def output(disabled):
        command = [sys.executable, "-W", "ignore", "-c", SCRIPT]
        return subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": disabled}, text=True)

    assert output("1") == output("0")
