"""Turn the compiled library into a DuckDB extension file.

python add_footer.py TARGET_DIR OUTPUT
"""

import os
import re
import sys
from pathlib import Path

import duckdb

C_API_VERSION = "v1.2.0"
LIBRARIES = {"darwin": "libscorecast.dylib", "win32": "scorecast.dll"}


def footer(version: str, platform: str) -> bytes:
    """The 534 bytes by which DuckDB knows an extension. The last 256 are an empty signature."""
    fields = ["", "", "", "C_STRUCT", version, C_API_VERSION, platform, "4"]
    header = bytes.fromhex("00930410") + b"duckdb_signature" + bytes.fromhex("8004")
    return header + b"".join(field.encode().ljust(32, b"\0") for field in fields) + bytes(256)


def main(target_dir: Path, output: Path) -> None:
    manifest = (Path(__file__).parent.parent / "Cargo.toml").read_text()
    [version] = re.findall(r'^version = "(.+)"$', manifest, re.MULTILINE)
    [(platform,)] = duckdb.execute("PRAGMA platform").fetchall()
    library = target_dir / LIBRARIES.get(sys.platform, "libscorecast.so")
    content = library.read_bytes() + footer(f"v{version}", platform)

    # Writing in place would crash any process that has the old file loaded.
    output.parent.mkdir(parents=True, exist_ok=True)
    partial = output.with_suffix(f".{os.getpid()}")
    partial.write_bytes(content)
    partial.replace(output)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
