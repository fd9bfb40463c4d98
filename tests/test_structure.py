"""The rules of docs/architecture.md that import-linter does not hold."""

import ast
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
LIBRARY, APPLICATION = ROOT / "kmedoids_core", ROOT / "cli" / "gmed"


def statements(*folders):
    for path in (path for folder in folders for path in folder.rglob("*.py")):
        yield from ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def test_the_command_line_uses_few_modules_of_the_library():
    imported = set()
    for node in statements(APPLICATION):
        imported |= {node.module} if isinstance(node, ast.ImportFrom) else set()
        imported |= {alias.name for alias in node.names} if isinstance(node, ast.Import) else set()
    front_door = {name for name in imported if name.startswith("kmedoids_core")}
    assert 0 < len(front_door) <= 6, front_door


def test_few_files_lie_loose_at_the_top_of_the_library():
    assert 0 < len(list(LIBRARY.glob("*.py"))) <= 4


def test_no_class_name_is_defined_twice():
    names = Counter(node.name for node in statements(LIBRARY, APPLICATION) if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
