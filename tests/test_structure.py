"""Rules of the layout that the import contracts cannot state."""

import ast

from tests.server import ROOT

MOST_FILES_THAT_ASK_FOR_A_NETWORK = 12


def conditions(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.If | ast.IfExp | ast.While | ast.Assert):
            yield node.test
        elif isinstance(node, ast.comprehension):
            yield from node.ifs
        elif isinstance(node, ast.BoolOp | ast.Compare) or (
            isinstance(node, ast.Call) and name_of(node.func) == "bool"
        ):
            yield node


def name_of(node):
    return getattr(node, "id", None) or getattr(node, "attr", "")


def asks_for_a_network(path):
    tests = conditions(ast.parse(path.read_text()))
    return any("network" in name_of(node).lower() for test in tests for node in ast.walk(test))


def test_few_files_outside_the_networks_folders_have_a_condition_on_them():
    paths = [path.relative_to(ROOT) for package in ("kscore", "app") for path in (ROOT / package).rglob("*.py")]
    outside = [path for path in paths if not {"network", "networks"} & set(path.parts)]
    asking = sorted(str(path) for path in outside if asks_for_a_network(ROOT / path))
    assert 0 < len(asking) <= MOST_FILES_THAT_ASK_FOR_A_NETWORK, asking
