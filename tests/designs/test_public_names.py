import ast
from pathlib import Path

import gearcad


def test_type_checkers_see_the_same_public_names_as_python():
    nodes = ast.walk(ast.parse(Path(gearcad.__file__).read_text("utf-8")))
    exported = {node.name for node in nodes if isinstance(node, ast.alias) and node.asname == node.name}
    assert exported | {"__version__"} == set(gearcad.__all__)
