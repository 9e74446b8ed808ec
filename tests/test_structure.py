"""What keeps the source easy to find one's way in. import-linter checks the order of the packages."""

import ast
import graphlib
from collections import defaultdict
from pathlib import Path

import grimp

SOURCE = Path(__file__).parents[1] / "gearcad"


def test_no_two_classes_have_one_name():
    homes = defaultdict(list)
    for path in SOURCE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ClassDef):
                homes[node.name.lstrip("_")].append(path.relative_to(SOURCE).as_posix())
    assert "Gearbox" in homes
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_no_modules_import_each_other_in_a_cycle():
    """Imports inside functions, and those for type checkers alone, count too."""
    graph = grimp.build_graph("gearcad", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(graphlib.TopologicalSorter(imports).static_order())
    assert order.index("gearcad.geometry.parts") < order.index("gearcad.pipeline")
