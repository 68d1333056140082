"""Build the extension into the wheel. It uses no Python API, so one wheel serves every Python on a platform.

`make wheel` names the file to publish in SCORECAST_PORTABLE. Without that, it is compiled here, for this machine.
"""

import os
import platform
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def platform_tag(is_portable: bool) -> str:
    """On macOS, Python's own tag may claim both processors, but the extension is for this one."""
    if sys.platform == "darwin":
        return f"macosx_11_0_{platform.machine()}"
    if sys.platform == "linux" and is_portable:
        return f"manylinux_2_28_{platform.machine()}"
    return sysconfig.get_platform().replace("-", "_").replace(".", "_")


class ExtensionHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root, portable = Path(self.root), os.environ.get("SCORECAST_PORTABLE")
        notices = root / "build/THIRD_PARTY_NOTICES.txt"
        if not portable:
            subprocess.run([sys.executable, root / "packaging/build_extension.py"], check=True)
        subprocess.run([sys.executable, root / "packaging/write_notices.py", notices], check=True)
        extension = portable or "build/release/scorecast.duckdb_extension"
        build_data["force_include"][extension] = "scorecast/scorecast.duckdb_extension"
        build_data["force_include"][str(notices)] = f"scorecast/{notices.name}"
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform_tag(bool(portable))}"
