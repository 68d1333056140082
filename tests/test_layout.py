"""The source keeps to the layout in docs/architecture.md."""

import re
import subprocess
from graphlib import TopologicalSorter

import pytest
from support import ROOT

SOURCES = [ROOT / "src", *ROOT.glob("crates/*/src")]
FOLDERS = sorted({path.parent for source in SOURCES for path in source.rglob("*.rs")})


def code(path):
    """Without its comments and its tests."""
    return re.sub(r"//.*", "", path.read_text().split("#[cfg(test)]\nmod tests {")[0])


def siblings_used(module, folder):
    """The names that a file, or the files of a folder, take from the module that holds it."""
    source = next(source for source in SOURCES if folder.is_relative_to(source))
    absolute = "::".join(["crate", *folder.relative_to(source).parts])
    names = set()
    for path in [module] if module.is_file() else module.rglob("*.rs"):
        depth = len(path.relative_to(folder).parts) - (path.name == "mod.rs")
        if path.stem != "tests":
            names.update(re.findall(rf"(?<![:\w])(?:{absolute}::|(?:super::){{{depth}}})(\w+)", code(path)))
    return names - {module.stem}


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: str(folder.relative_to(ROOT)))
def test_no_modules_import_each_other(folder):
    modules = [path for path in folder.iterdir() if path.stem not in ["mod", "lib"]]
    uses = {module.stem: siblings_used(module, folder) for module in modules}
    # A circle raises an error.
    assert set(uses) <= set(TopologicalSorter(uses).static_order())


def test_the_kernel_needs_no_database_and_no_file_format():
    tree = subprocess.check_output(["cargo", "tree", "--locked", "-p", "scorecast-kernel"], cwd=ROOT, text=True)
    assert "statrs" in tree and not re.search("duckdb|arrow|parquet", tree)


def test_only_the_bridge_has_unsafe_code():
    others = [source for source in SOURCES if source.parent.name != "bridge"]
    assert [path for source in others for path in source.rglob("*.rs") if "unsafe" in code(path)] == []


def test_only_one_module_asks_for_duckdb_s_version():
    asking = [path for path in (ROOT / "src").rglob("*.rs") if re.search(r"\.major\b", code(path))]
    assert asking == [ROOT / "src/tables/duckdb_1/mod.rs"]
