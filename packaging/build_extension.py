"""Compile the library, and make it the DuckDB extension file build/release/scorecast.duckdb_extension.

python build_extension.py [dev]

With `dev`, it is compiled quickly and unoptimised, into build/dev.
It needs only the standard library, since the build of DuckDB's community extensions runs it in a bare container.
"""

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
COMPILED = TARGET / "release"
OUTPUT = ROOT / "build/release/scorecast.duckdb_extension"
COMMUNITY_OUTPUT = OUTPUT.parent / "extension/scorecast" / OUTPUT.name  # where DuckDB's own build looks for it
C_API_VERSION = "v1.2.0"
# The static library lets link_portable.py link the same code again, without compiling it again.
CARGO = ["cargo", "rustc", "--release", "--locked", "--lib", "--crate-type", "cdylib,staticlib"]
# A closed form is one long chain of dependent steps. Working on several vectors at once hides their waits.
INTERLEAVE = ["-C", "llvm-args=-force-vector-interleave=4"]
# Generic code leaves many identical functions. Rust's own linker, which it uses on this platform, can merge them.
MERGE_FUNCTIONS = {"linux_amd64": ["-C", "link-arg=-Wl,--icf=all"]}
LIBRARIES = {"darwin": "libscorecast.dylib", "win32": "scorecast.dll"}
LIBRARY = LIBRARIES.get(sys.platform, "libscorecast.so")


def duckdb_platform() -> str:
    """DuckDB's name for this machine, such as linux_amd64, unless DUCKDB_PLATFORM gives another."""
    system = {"darwin": "osx", "win32": "windows"}.get(sys.platform, "linux")
    processor = "arm64" if platform.machine().lower() in ("arm64", "aarch64") else "amd64"
    musl = "_musl" if system == "linux" and platform.libc_ver()[0] != "glibc" else ""
    return os.environ.get("DUCKDB_PLATFORM") or f"{system}_{processor}{musl}"


def footer() -> bytes:
    """The 534 bytes by which DuckDB knows an extension. The last 256 are an empty signature."""
    [version] = re.findall(r'^version = "(.+)"$', (ROOT / "Cargo.toml").read_text(encoding="utf-8"), re.MULTILINE)
    fields = ["", "", "", "C_STRUCT", f"v{version}", C_API_VERSION, duckdb_platform(), "4"]
    header = bytes.fromhex("00930410") + b"duckdb_signature" + bytes.fromhex("8004")
    return header + b"".join(field.encode().ljust(32, b"\0") for field in fields) + bytes(256)


def write_extension(library: Path, output: Path) -> None:
    # Writing in place would crash any process that has the old file loaded.
    output.parent.mkdir(parents=True, exist_ok=True)
    partial = output.with_suffix(f".{os.getpid()}")
    partial.write_bytes(library.read_bytes() + footer())
    partial.replace(output)


def build_dev() -> None:
    subprocess.run(["cargo", "build", "--locked"], cwd=ROOT, check=True)
    write_extension(TARGET / "debug" / LIBRARY, ROOT / "build/dev" / OUTPUT.name)


def build_release() -> None:
    subprocess.run([*CARGO, "--", *INTERLEAVE, *MERGE_FUNCTIONS.get(duckdb_platform(), [])], cwd=ROOT, check=True)
    for output in [OUTPUT, COMMUNITY_OUTPUT]:
        write_extension(COMPILED / LIBRARY, output)


if __name__ == "__main__":
    build_dev() if sys.argv[1:] == ["dev"] else build_release()
