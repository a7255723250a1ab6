"""Imports run one way, and only a kind's own folder knows its name."""

import ast
from graphlib import TopologicalSorter

from tests.support import ROOT
from tieline.data.kinds import specs

PACKAGE = ROOT / "workflow/tieline"
LAYERS = "cli analysis pipeline report consensus kinds fitting scoring quality interface data equilibrium properties"
LAYERS += " models compounds"
TREES = {
    ".".join(file.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): ast.parse(file.read_text())
    for file in PACKAGE.rglob("*.py")
}


def imports_of(tree):
    """The package's modules, also those imported inside a function or only for types."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("tieline."):
            module = node.module.removeprefix("tieline.")
            yield from (own if (own := f"{module}.{one.name}") in TREES else module for one in node.names)


GRAPH = {module: set(imports_of(tree)) for module, tree in TREES.items()}


def test_imports_run_one_way():
    place = {layer: number for number, layer in enumerate(LAYERS.split())}
    pairs = ((module, other) for module, others in GRAPH.items() for other in others)
    assert [
        (one, other) for one, other in pairs if place.get(other.split(".")[0], 99) < place.get(one.split(".")[0], -1)
    ] == []


def test_there_is_no_circle():
    assert len(list(TopologicalSorter(GRAPH).static_order())) == len(GRAPH)


def test_no_code_outside_a_kind_compares_with_its_name():
    formats = "kinds.", "data.readers."
    found = {
        (module, node.lineno)
        for module, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Compare) and not module.startswith(formats)
        if any(isinstance(one, ast.Constant) and one.value in specs() for one in ast.walk(node))
    }
    assert found == set()
