"""Seconds from starting Python to a first result, with nothing compiled and then with everything cached."""

import os
import subprocess
import sys
import tempfile
import time

PROGRAM = "import qaplab; qaplab.solve(qaplab.load('tai40a'), {method}, seed=1, iterations=1000)"


def main() -> None:
    print("| method | cold, s | warm, s |\n|---|--:|--:|")
    for method in "qaplab.RobustTabu()", "None":
        with tempfile.TemporaryDirectory() as folder:
            seconds = []
            for _ in range(2):
                began = time.perf_counter()
                command = [sys.executable, "-c", PROGRAM.format(method=method)]
                subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": folder}, check=True)
                seconds.append(time.perf_counter() - began)
        print(f"| {'the default' if method == 'None' else method} | {seconds[0]:.1f} | {seconds[1]:.1f} |")


if __name__ == "__main__":
    main()
