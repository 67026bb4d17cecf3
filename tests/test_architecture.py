"""Imports point one way, counting those inside functions."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import realtime

PACKAGE = Path(realtime.__file__).parent

# A module may import from its own layer, without a cycle, and from any layer below it.
LAYERS = [
    "__main__",
    "cli",
    "apps",
    "flash_pair pipeline",
    "chain rehearsal sinks sources bags",
    "config result",
    "stages",
    "backends",
    "flash illuminant invariant shadows ros",
    "camera_profile flash_profile corrections color",
    "argument_checks arrays atomic bag_names compiled errors frame "
    "mailbox notices ordering redaction resources settings",
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer.split()}
METHODS = {"flash", "illuminant", "invariant", "shadows"}


def imports():
    """Pairs of a part of the package and a module that it imports."""
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((part, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((part, f"{node.module}.{alias.name}") for alias in node.names)


def edges():
    pairs = {(part, name.split(".")[1]) for part, name in imports() if name.startswith("realtime.")}
    return {(part, used) for part, used in pairs if part not in ("__init__", used) and used != "__version__"}


def test_no_part_imports_a_higher_one():
    assert {(part, used) for part, used in edges() if DEPTH[used] < DEPTH[part]} == set()


def test_parts_form_no_cycle():
    graph, pairs = TopologicalSorter(), edges()
    for part, used in pairs:
        graph.add(part, used)
    assert next(reversed(list(graph.static_order()))) == "__main__"


def test_methods_know_nothing_of_file_formats_yaml_or_windows():
    banned = {"PIL", "av", "matplotlib", "typer", "vispy", "yaml"}
    assert {
        (part, name) for part, name in imports() if part in METHODS and name.split(".")[0] in banned
    } == set()


def test_glsl_lives_in_shader_files():
    assert [
        path.name for path in PACKAGE.rglob("*.py") if "gl_FragColor" in path.read_text(encoding="utf-8")
    ] == []
