"""Lay out a folder from which DuckDB can INSTALL the extension: for the installed DuckDB, and any other versions.

python make_repository.py EXTENSION FOLDER [VERSION...]
"""

import shutil
import sys
from pathlib import Path

import duckdb


def main(extension: Path, folder: Path, versions: list[str]) -> None:
    [(platform,)] = duckdb.execute("PRAGMA platform").fetchall()
    for version in [duckdb.__version__, *versions]:
        place = folder / f"v{version}" / platform
        place.mkdir(parents=True, exist_ok=True)
        shutil.copy(extension, place)
    print(f"In duckdb -unsigned: INSTALL scorecast FROM '{folder.resolve()}'; LOAD scorecast;")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
