"""Compile the library, and make it the DuckDB extension file build/release/scorecast.duckdb_extension."""

import os
import re
import subprocess
import sys
from pathlib import Path

import duckdb

ROOT = Path(__file__).resolve().parent.parent
OUTPUT = ROOT / "build/release/scorecast.duckdb_extension"
COMMUNITY_OUTPUT = OUTPUT.parent / "extension/scorecast" / OUTPUT.name  # where DuckDB's own build looks for it
C_API_VERSION = "v1.2.0"
# A closed form is one long chain of dependent steps. Working on several vectors at once hides their waits.
INTERLEAVE = ["-C", "llvm-args=-force-vector-interleave=4"]
LIBRARIES = {"darwin": "libscorecast.dylib", "win32": "scorecast.dll"}


def footer(version: str, platform: str) -> bytes:
    """The 534 bytes by which DuckDB knows an extension. The last 256 are an empty signature."""
    fields = ["", "", "", "C_STRUCT", version, C_API_VERSION, platform, "4"]
    header = bytes.fromhex("00930410") + b"duckdb_signature" + bytes.fromhex("8004")
    return header + b"".join(field.encode().ljust(32, b"\0") for field in fields) + bytes(256)


def main() -> None:
    subprocess.run(["cargo", "rustc", "--release", "--locked", "--lib", "--", *INTERLEAVE], cwd=ROOT, check=True)
    [version] = re.findall(r'^version = "(.+)"$', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)
    [(platform,)] = duckdb.execute("PRAGMA platform").fetchall()
    library = (
        ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / LIBRARIES.get(sys.platform, "libscorecast.so")
    )
    content = library.read_bytes() + footer(f"v{version}", platform)

    for output in [OUTPUT, COMMUNITY_OUTPUT]:
        # Writing in place would crash any process that has the old file loaded.
        output.parent.mkdir(parents=True, exist_ok=True)
        partial = output.with_suffix(f".{os.getpid()}")
        partial.write_bytes(content)
        partial.replace(output)


if __name__ == "__main__":
    main()
