"""The source keeps to the layout in docs/architecture.md."""

import re
from graphlib import TopologicalSorter

from support import ROOT


def test_the_bridge_has_no_import_circle():
    files = [path for path in (ROOT / "src/bridge").glob("*.rs") if path.stem != "mod"]
    imports = {path.stem: set(re.findall(r"^use super::(\w+)", path.read_text(), re.MULTILINE)) for path in files}
    # A circle raises an error. Anything taken from mod.rs would hide one, and shows here as a name too many.
    assert set(TopologicalSorter(imports).static_order()) == set(imports)


def test_the_folders_have_no_import_circle():
    folders = [path for path in (ROOT / "src").iterdir() if path.is_dir()]
    imports = {
        folder.name: {name for path in folder.rglob("*.rs") for name in re.findall(r"crate::(\w+)", path.read_text())}
        - {folder.name}
        for folder in folders
    }
    assert set(TopologicalSorter(imports).static_order()) == set(imports)
    assert imports["kernel"] == imports["bridge"] == set()
