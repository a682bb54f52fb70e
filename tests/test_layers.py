"""Imports point one way."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import episodes

LAYERS = [
    "_kernels",
    "_readers",
    "_simulator",
    "_machines",
    "_timeline",
    "_search",
    "_evaluation",
    "_methods",
    "_pretraining",
    "_model",
    "_results",
    "_settings",
    "_reporting",
    "_export",
    "_pipeline",
    "_api",
    "_cli",
]
ROOT = Path(episodes.__file__).parent


def rank(name):
    """Single modules at the top of the package are in the lowest layer."""
    return LAYERS.index(name) if (ROOT / name).is_dir() else 0


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_no_layer_imports_a_later_one():
    wrong = [
        f"{path.relative_to(ROOT)} imports {name}"
        for path in ROOT.rglob("*.py")
        if path not in (ROOT / "__init__.py", ROOT / "__main__.py", ROOT / "typing.py")
        for name in imported(path)
        if name.startswith("episodes._")
        and rank(name.split(".")[1]) > rank(path.relative_to(ROOT).parts[0])
    ]
    assert wrong == []


def test_no_modules_import_each_other():
    """Imports inside functions count too. A package may gather the names of its modules."""
    paths = {
        ".".join(path.relative_to(ROOT.parent).with_suffix("").parts): path
        for path in ROOT.rglob("*.py")
    }
    graph = {
        module: {part for name in imported(path) for part in (name, name.rpartition(".")[0])}
        for module, path in paths.items()
    }
    assert len(list(TopologicalSorter(graph).static_order())) > len(paths)  # Raises on a cycle.


def test_the_command_line_is_written_on_the_public_api():
    """Besides, it has the table that its flags are made from, and helpers for plain text."""
    allowed = ("episodes._cli.", "episodes._settings.", "episodes._phrases.")
    for path in (ROOT / "_cli").glob("*.py"):
        private = [name for name in imported(path) if name.startswith("episodes._")]
        assert [name for name in private if not name.startswith(allowed)] == [], path.name
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        members = [node.attr for node in nodes if isinstance(node, ast.Attribute)]
        assert [name for name in members if name.startswith("_")] == [], path.name
