"""Lay out a folder from which each supported DuckDB can INSTALL the extension.

python make_repository.py EXTENSION FOLDER [ARCHIVE]

With ARCHIVE, which is a folder, the repository is also packed into repository-PLATFORM.tar.gz there.
"""

import os
import shutil
import sys
import tarfile
from pathlib import Path

import write_notices
from build_extension import ROOT, duckdb_platform

VERSIONS = ["1.4.5", *(f"1.5.{patch}" for patch in range(7)), "2.0.0", "2.0.1"]


def main(extension: Path, folder: Path, archive: Path | None = None) -> None:
    first, *others = places = [folder / f"v{version}" / duckdb_platform() / extension.name for version in VERSIONS]
    for place in places:
        place.parent.mkdir(parents=True, exist_ok=True)
        place.unlink(missing_ok=True)
    shutil.copy(extension, first)
    # Links keep the folder and the archive to the size of one copy.
    for place in others:
        os.link(first, place)
    shutil.copy(ROOT / "LICENSE", folder)
    write_notices.main(folder / "THIRD_PARTY_NOTICES.txt")
    if archive:
        archive.mkdir(parents=True, exist_ok=True)
        with tarfile.open(archive / f"repository-{duckdb_platform()}.tar.gz", "w:gz", compresslevel=6) as packed:
            packed.add(folder, "repository")
    else:
        print(f"In duckdb -unsigned: INSTALL scorecast FROM '{folder.resolve()}'; LOAD scorecast;")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
