"""A lesson's code, folded to fit a slide."""

import re
import subprocess
import sys
import textwrap
from collections.abc import Sequence

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from tools.lectures.lesson import DriftError

COLUMNS = 69  # of type that is 28 pixels high


def excerpt(code: str, first: Sequence[str], last: Sequence[str]) -> str:
    """From the line with the one text to the next with the other; each may be left out."""
    lines = code.splitlines()
    lines = lines[_lines_with(first[0], lines)[0] :] if first else lines
    return textwrap.dedent("\n".join(lines[: _lines_with(last[0], lines)[0] + 1] if last else lines))


def listing(code: str, marked: Sequence[str]) -> str:
    """HTML, in type as large as fits. The lines with the `marked` texts stand out."""
    lines = _folded(code).splitlines()
    size = max(28, min(40, 28 * COLUMNS // max(map(len, lines)), 350 // len(lines)))
    lit = [k + 1 for text in marked for k in _lines_with(text, lines)]
    markup = highlight("\n".join(lines), PythonLexer(), HtmlFormatter(nowrap=True, hl_lines=lit))
    return f'<pre class="listing" style="font-size: {size}px">{markup}</pre>'


def _lines_with(text: str, lines: Sequence[str]) -> list[int]:
    if found := [k for k, line in enumerate(lines) if text in line]:
        return found
    raise DriftError(f"no line has {text!r} in the code that begins {lines[0]!r}")


def _folded(code: str) -> str:
    """Docstrings go, and comments that would not fit. Then ruff breaks what is still too long."""
    code = re.sub(r'^ +""".*"""\n', "", code, flags=re.MULTILINE)
    lines = [line if len(line) <= COLUMNS else line.partition("  # ")[0].rstrip() for line in code.splitlines()]
    if max(map(len, lines)) <= COLUMNS:
        return "\n".join(lines)
    command = [sys.executable, "-m", "ruff", "format", "--isolated", f"--line-length={COLUMNS}", "-"]
    return subprocess.check_output(command, input="\n".join(lines), encoding="utf-8").replace("\n\n\n", "\n\n")
