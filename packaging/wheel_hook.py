"""Build the extension into the wheel. It uses no Python API, so one wheel serves every Python on a platform."""

import platform
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def platform_tag() -> str:
    """On macOS, Python's own tag may claim both processors, but the extension is for this one."""
    if sys.platform == "darwin":
        return f"macosx_11_0_{platform.machine()}"
    return sysconfig.get_platform().replace("-", "_").replace(".", "_")


class ExtensionHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        subprocess.run([sys.executable, Path(self.root) / "packaging/build_extension.py"], check=True)
        build_data["force_include"]["build/release/scorecast.duckdb_extension"] = "scorecast/scorecast.duckdb_extension"
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform_tag()}"
