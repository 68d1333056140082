"""The make calls of duckdb/extension-ci-tools' _extension_distribution.yml for Linux, on the host and in its container.

The container has Rust and a bare Python. Here a stand-in for cargo hands over the library that is already compiled.
"""

import os
import shutil
import subprocess
import sys

import pytest
from build_extension import COMPILED, duckdb_platform
from support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="skipped, as this is not Linux")


def program(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


def test_the_calls_in_their_order(tmp_path):
    checkout = tmp_path / "checkout"
    for name in ["packaging", "python"]:
        shutil.copytree(ROOT / name, checkout / name)
    for name in ["Makefile", "Cargo.toml", "requirements.txt"]:
        shutil.copy2(ROOT / name, checkout)
    program(tmp_path / "container/cargo", f"mkdir -p target/release && cp '{COMPILED}/libscorecast.so' target/release")
    program(tmp_path / "container/python3", f"exec '{sys.executable}' -I -S \"$@\"")
    program(tmp_path / "host/cargo", "echo 'the host must not build'; exit 1")

    def make(target, place, platform=None):
        environment = {
            "PATH": f"{tmp_path / place}:{os.environ['PATH']}",
            "LINUX_CI_IN_DOCKER": str(int(place == "container")),
            "DUCKDB_PLATFORM": platform or duckdb_platform(),
        }
        run = subprocess.run(["make", target], cwd=checkout, env=environment, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout + run.stderr
        return run.stdout

    # Installing the host's environment again would only take time, so this lends it the one that `make test` has made.
    environment = checkout / "build/venv"
    environment.parent.mkdir()
    environment.symlink_to(ROOT / "build/venv")
    for target in ["set_duckdb_repository", "set_duckdb_version", "set_duckdb_tag", "configure_ci"]:
        make(target, "host")

    # Its programs do not work in the container.
    environment.unlink()
    built = checkout / "build/release/extension/scorecast/scorecast.duckdb_extension"
    make("configure_ci", "container")
    make("release", "container", "linux_other")
    assert b"linux_other" in built.read_bytes()[-534:]
    make("release", "container")
    make("test_release", "container")

    environment.symlink_to(ROOT / "build/venv")
    assert "calibrated" in make("test_release", "host")
