"""The examples for R and Node in docs/install.md. `make test-clients` installs both clients, and runs this."""

import re
import shutil
import subprocess

import pytest
from support import DEMO, EXTENSION, ROOT

CLIENTS = {"r": ([ROOT / "build/r/bin/Rscript"], "example.R"), "js": ([shutil.which("node")], "example.mjs")}


@pytest.mark.parametrize("language", CLIENTS)
def test_the_example_ranks_and_writes_a_report(tmp_path, language):
    command, name = CLIENTS[language]
    [example] = re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs/install.md").read_text(), re.DOTALL)
    (tmp_path / name).write_text(example)
    for target in [DEMO / "hub", EXTENSION, ROOT / "build/node/node_modules"]:
        (tmp_path / target.name).symlink_to(target)
    printed = subprocess.check_output([*command, name], cwd=tmp_path, text=True)
    assert 0 <= printed.index("calibrated") < printed.index("baseline")
    assert "<b>calibrated</b> ranks first" in (tmp_path / "report.html").read_text(encoding="utf-8")
