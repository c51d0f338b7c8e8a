"""Every lesson under nbval on one core, in the memory that Binder gives. `make test-oldest` runs this."""

import os
import subprocess
import sys
import time
from contextlib import suppress

import nbformat
import psutil
import pytest

from tests.lessons import LESSONS, ROOT

pytestmark = [
    pytest.mark.small_machine,
    pytest.mark.skipif(sys.platform != "linux", reason="only Linux can hold a process to one core"),
]

MEMORY = 2_000_000_000 - 300_000_000  # JupyterLab's server needs its share


def run_on_one_core(notebook):
    """The most memory that the kernel and its workers held at once."""
    cores, worker = sorted(os.sched_getaffinity(0)), int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])
    command = ["taskset", "-c", str(cores[worker % len(cores)]), sys.executable, "-m", "pytest", "-q", "--nbval"]
    as_in_class = os.environ | {"QAPLAB_QUIET": "0"}  # a progress bar must leave nothing behind
    command += "--nbval-current-env", notebook
    tester, peak = psutil.Popen(command, cwd=ROOT, env=as_in_class, stdin=subprocess.DEVNULL), 0
    while tester.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(process.memory_info().rss for process in tester.children(recursive=True)))
        time.sleep(0.1)
    assert tester.returncode == 0
    return peak


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_gives_its_saved_results_in_little_memory(lesson, record_property):
    record_property("megabytes", (peak := run_on_one_core(lesson)) // 10**6)
    assert peak < MEMORY


def test_a_greedy_lesson_would_be_noticed(tmp_path):
    cell = nbformat.v4.new_code_cell("import numpy, time\nhoard = numpy.ones(220_000_000)\ntime.sleep(1)")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "greedy.ipynb")
    assert run_on_one_core(tmp_path / "greedy.ipynb") > MEMORY
