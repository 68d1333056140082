"""Write the extension file to publish, from what build_extension.py has compiled.

python link_portable.py OUTPUT

On Linux, the system's linker would ask for the newest glibc that it has. Zig's links the same code for an old one.
"""

import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

from build_extension import COMPILED, LIBRARIES, ROOT, write_extension

# That of RHEL 8, and of DuckDB's own wheels.
GLIBC = "2.28"
ENTRY_POINT = "scorecast_init_c_api"


def link(folder: Path) -> Path:
    library, exports = folder / "libscorecast.so", folder / "exports"
    exports.write_text(f"{{ global: {ENTRY_POINT}; local: *; }};")
    # DuckDB's C++ exceptions pass through our code, so both must use the system's unwinder. Zig would put its own in
    # place of any library that is called gcc_s, so it gets this one under another name.
    unwinder = folder / "libunwinder.so"
    unwinder.symlink_to(subprocess.check_output(["cc", "-print-file-name=libgcc_s.so.1"], text=True).strip())
    zig = [sys.executable, "-m", "ziglang", "cc", "-target", f"{platform.machine()}-linux-gnu.{GLIBC}"]
    options = ["-shared", "-s", f"-Wl,-u,{ENTRY_POINT},--version-script={exports},--gc-sections,--no-undefined"]
    environment = {**os.environ, "ZIG_GLOBAL_CACHE_DIR": str(ROOT / "build/zig")}
    subprocess.run([*zig, *options, "-o", library, COMPILED / "libscorecast.a", unwinder], env=environment, check=True)
    return library


def main(output: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_extension(COMPILED / LIBRARIES[sys.platform] if sys.platform in LIBRARIES else link(Path(folder)), output)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
