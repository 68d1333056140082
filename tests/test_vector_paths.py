"""The accuracy cases pass with each set of vector instructions that this processor has, and with none."""

import os
import subprocess
import sys

import pytest
from support import CLI, ROOT, one

NARROWER = {"portable": [], "neon": ["portable"], "avx2": ["portable"], "avx512": ["portable", "avx2"]}


def run(path, *command):
    environment = {**os.environ, "SCORECAST_VECTORS": path}
    return subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)


def test_the_cases_pass_on_narrower_paths(db):
    # The other tests run on the widest.
    paths = NARROWER[one(db, "SELECT _scorecast_vectors()")]
    if not paths:
        pytest.skip("skipped, as the other tests are already on the portable path")
    for path in paths:
        assert run(path, *CLI, "-csv", "-noheader", "-c", "SELECT _scorecast_vectors()").stdout.split() == [path]
        cases = run(path, sys.executable, "-m", "pytest", "tests/test_cases.py", "tests/test_parametric.py::test_table")
        assert cases.returncode == 0, cases.stdout


def test_an_unknown_path_is_refused():
    printed = run("mmx", *CLI, "-c", "SELECT 1").stderr
    assert "SCORECAST_VECTORS is 'mmx', but must be one of 'portable'" in printed
