"""Write the licences and notices of every crate that is linked into the extension, as Cargo lists them.

python write_notices.py OUTPUT
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
NAMED_LIKE_A_LICENCE = re.compile(r"(?i)licen[cs]e|notice|copying|copyright|unlicense")
HEADER = """scorecast is under the MIT licence. Its extension file also holds the crates below, and the Rust
standard library (MIT OR Apache-2.0, copyright the Rust Project Developers). Each crate is listed with
its licence and its authors, and then come the texts that the crates carry. Where one carries none, the
text of its licence is among the others'.
"""


def run(*command: str) -> str:
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8")


def linked_crates() -> list[dict[str, Any]]:
    """Build scripts, macros and tests leave no code in the file."""
    tree = run("cargo", "tree", "--locked", "--edges", "normal,no-proc-macro", "--prefix", "none", "--format", "{p}")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    [host] = re.findall(r"host: (\S+)", run("rustc", "-vV"))
    metadata = json.loads(run("cargo", "metadata", "--locked", "--format-version", "1", "--filter-platform", host))
    return [
        crate for crate in metadata["packages"] if crate["source"] and (crate["name"], f"v{crate['version']}") in linked
    ]


def notices() -> Iterator[str]:
    yield HEADER
    crates_by_text: dict[str, list[str]] = {}
    for crate in linked_crates():
        name, folder = f"{crate['name']} {crate['version']}", Path(crate["manifest_path"]).parent
        yield f"{name}: {crate['license']}; {', '.join(crate['authors']) or 'its contributors'}"
        # A crate that wraps a C library has that library's licence one folder down.
        for file in sorted([*folder.glob("*"), *folder.glob("*/*")]):
            if NAMED_LIKE_A_LICENCE.match(file.name) and file.is_file():
                crates_by_text.setdefault(file.read_text(encoding="utf-8", errors="replace").strip(), []).append(name)
    for text, names in crates_by_text.items():
        yield f"\n{'=' * 80}\n{', '.join(dict.fromkeys(names))}\n\n{text}"


def main(output: Path) -> None:
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text("\n".join(notices()) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
