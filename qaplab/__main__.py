"""`python -m qaplab` is the `qaplab` command."""

import sys

from qaplab.cli import main

if __name__ == "__main__":
    sys.exit(main())
