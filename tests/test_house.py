"""Imports point down only, as the picture in docs/development.md shows them."""

import ast
import re

from samples import ROOT

SOURCE = ROOT / "src" / "rankings"
PICTURE = (ROOT / "docs" / "development.md").read_text(encoding="utf-8")
FLOORS = re.findall(r"(?m)^  (\w+)/", PICTURE)  # the lowest first


def imported(file):
    """The parts of the package that a file imports, inside functions too. "" is the top."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import"
            modules = [node.module]
        else:
            modules = [name.name for name in node.names] if isinstance(node, ast.Import) else []
        for package, _, rest in (module.partition(".") for module in modules):
            if package == "rankings":
                yield rest.partition(".")[0]


def test_the_picture_has_every_folder():
    assert sorted(FLOORS) == sorted(file.parent.name for file in SOURCE.glob("*/__init__.py"))


def test_imports_point_down():
    upward = [
        (str(file.relative_to(SOURCE)), target)
        for height, floor in enumerate(FLOORS)
        for file in (SOURCE / floor).rglob("*.py")
        for target in imported(file)
        if target not in FLOORS[: height + 1]
    ]
    assert not upward


def test_commands_reach_games_only_through_the_library():
    used = {target for file in (SOURCE / "cli").glob("*.py") for target in imported(file)}
    assert used <= {"cli", "library", "report", "core"}


def test_the_numerical_floors_touch_no_file_and_no_database():
    for floor in ("glm", "model", "forecast"):
        used = {target for file in (SOURCE / floor).rglob("*.py") for target in imported(file)}
        assert used.isdisjoint({"ingest", "store"}), floor
