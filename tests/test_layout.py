"""Rules about the source that neither ruff nor the import contracts can state."""

import ast
import re
from collections import Counter
from pathlib import Path

import configurator

PACKAGE = Path(configurator.__file__).parent
MODULES = {str(path.relative_to(PACKAGE)): ast.parse(path.read_text()) for path in PACKAGE.rglob("*.py")}


def strings_in(module):
    """All but the docstrings."""
    docstrings = {id(node.value) for node in ast.walk(module) if isinstance(node, ast.Expr)}
    constants = (
        node for node in ast.walk(module) if isinstance(node, ast.Constant) and id(node) not in docstrings
    )
    return [node.value for node in constants if isinstance(node.value, str)]


def test_no_two_classes_share_a_name():
    """The API and the parser's statements repeat some, each for the same thing in another form."""
    own = (module for name, module in MODULES.items() if name not in ("api.py", "language/statements.py"))
    names = Counter(node.name for module in own for node in module.body if isinstance(node, ast.ClassDef))
    assert [name for name, times in names.items() if times > 1] == []


def test_only_the_families_know_what_is_in_a_project():
    known = re.compile(r"64BIT|COMPILE_TEST|\barch/|[A-Z]_VERSION|\bkernel\b|Buildroot|U-Boot|uClibc|SRCARCH")
    core = {name: module for name, module in MODULES.items() if not name.startswith("workspace/families/")}
    assert [
        (name, text) for name, module in core.items() for text in strings_in(module) if known.search(text)
    ] == []
