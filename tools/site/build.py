"""Build the static site from the README, the manual, the saved lessons and the docstrings: `make site`.

The lessons are not run, but their widgets are. The finished pages need no network.
"""

import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from shelves import enliven, fill
from sphinx.cmd.build import build_main

from qaplab import load
from qaplab.classroom.widgets.parts import javascript

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
SOURCES = "docs/*.md", "docs/*.gif", "instances/README.md", "notebooks/*.ipynb", "notebooks/solutions/*.ipynb"


def gather(folder: Path) -> None:
    """Lay the pages out as in the repository, so that the links between them hold."""
    shutil.copytree(HERE / "pages", folder, dirs_exist_ok=True)
    for source in (path for pattern in SOURCES for path in ROOT.glob(pattern)):
        (copy := folder / source.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
    home = folder / "index.md"
    home.write_text(f"{(ROOT / 'README.md').read_text('utf-8')}\n{home.read_text('utf-8')}", "utf-8")


def build(site: Path) -> int:
    """Return Sphinx's exit status. A broken link or docstring is an error."""
    with tempfile.TemporaryDirectory() as name:
        pages, html = Path(name, "pages"), Path(name, "html")
        gather(pages)
        shelves = [shelf for lesson in sorted(pages.rglob("*.ipynb")) for shelf in enliven(lesson, pages)]
        load("nug12")  # so that QAPLIB is fetched once, not by every worker
        with ProcessPoolExecutor(2) as pool:
            filling = [pool.submit(fill, html / folder, about) for folder, about in shelves]
            status = build_main(["-q", "-W", "-c", str(HERE), "-d", str(Path(name, "trees")), str(pages), str(html)])
            for shelf in filling:
                shelf.result()
        (html / "_static" / "views.js").write_text(f"{javascript.bundle('on_page')}.start();\n", "utf-8")
        (html / "_static" / "views.css").write_text(javascript.style(), "utf-8")
        if status == 0:
            shutil.copytree(html, site, dirs_exist_ok=True)
            print(f"Open {site / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(build(Path(sys.argv[1])))
