"""A copy of the package, edited between runs that share one cache."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.lessons import ROOT

DRAW = "from qaplab.kernels import Random; print(Random(1).below(10**9))"


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(ROOT / "qaplab", tmp_path / "qaplab")
    return tmp_path


def output(folder, code, cache="compiled"):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / cache)}
    return subprocess.check_output([sys.executable, "-c", code], cwd=folder, env=environment, text=True).split()


def test_an_edit_to_an_indirect_callee_is_noticed(copy):
    for name, text in {
        "methods/outer": "from qaplab.methods import middle\n@kernel\ndef value(): return middle.value()",
        "methods/middle": "from qaplab.model.inner import (\n    deep,\n)\n@kernel\ndef value(): return deep()",
        "model/inner": "@kernel\ndef deep(): return 1",
    }.items():
        (copy / "qaplab" / f"{name}.py").write_text(f"from qaplab.kernels.jit import kernel\n{text}")
    code = "from qaplab.methods.outer import value; print(value())"
    assert output(copy, code) == ["1"]
    assert list(copy.glob("compiled/*/methods.outer.value*.nbc"))
    inner = copy / "qaplab" / "model" / "inner.py"
    inner.write_text(inner.read_text().replace("return 1", "return 2 - 0"))
    assert output(copy, code) == ["2"]


def test_a_cache_that_cannot_be_written_only_costs_time(copy):
    (copy / "a file").write_text("")
    assert output(copy, DRAW, cache="a file") == ["566561575"]


def test_a_kernel_is_compiled_once_unless_its_file_is_damaged(copy):
    assert output(copy, DRAW) == ["566561575"]
    (stored,) = copy.glob("compiled/*/*.nbc")
    first = stored.stat()
    assert (output(copy, DRAW), stored.stat().st_mtime_ns) == (["566561575"], first.st_mtime_ns)
    whole = stored.read_bytes()
    code = whole.index(b"ELF") + 64 if b"ELF" in whole else len(whole) // 3
    for damaged in whole[:100], whole[:code] + bytes(400) + whole[code + 400 :]:  # the second still unpickles
        stored.write_bytes(damaged)
        assert (output(copy, DRAW), stored.read_bytes() != damaged) == (["566561575"], True)


def test_a_run_that_was_said_to_be_prepared_fails_if_it_compiles(tmp_path):
    command = [sys.executable, "-m", "pytest", "--prepared", "qaplab/kernels/random.py"]
    options = {
        "cwd": ROOT,
        "env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        "capture_output": True,
        "text": True,
    }
    cold, warm = (subprocess.run(command, **options) for _ in range(2))
    assert (cold.returncode, "random.permute" in cold.stdout, warm.returncode) == (1, True, 0)
