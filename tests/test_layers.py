import ast

from tests.lessons import ROOT

LAYERS = [
    {"support"},
    {"problem"},
    {"kernels"},
    {"files"},
    {"instances", "generators"},
    {"methods"},
    {"figures"},
    {"engine"},
    {"result", "solve"},
    {"exact"},
    {"experiments"},
    {"classroom"},
    {"__init__", "cli", "__main__"},
]


def layer(name):
    return next(k for k, names in enumerate(LAYERS) if name in names)


def test_imports_run_one_way():
    upward = []
    for path in (ROOT / "qaplab").rglob("*.py"):
        here = layer(path.relative_to(ROOT / "qaplab").parts[0].removesuffix(".py"))
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("qaplab") and here < len(LAYERS) - 1:
                targets = node.module.split(".")[1:2] or [alias.name for alias in node.names]
                upward += [(path.name, target) for target in targets if layer(target) > here]
    assert upward == []
