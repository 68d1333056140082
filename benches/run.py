"""Time scorecast beside its peers, check that they agree, and print the ratios.

python run.py EXTENSION [SUITE...]
"""

import sys
from pathlib import Path

import diagnostics
import duckdb
import ensembles
import hub
import models
import parametric
import peaks
import quantile
import scale
import week
import wide

SUITES = {
    "parametric": parametric.compare,
    "quantile": quantile.compare,
    "ensembles": ensembles.compare,
    "diagnostics": diagnostics.compare,
    "models": models.compare,
    "wide": wide.compare,
    "hub": hub.compare,
    "week": week.compare,
    "memory": peaks.compare,
    "scale": scale.compare,
}
# It takes over ten minutes, and gigabytes of disk.
ON_REQUEST = {"billion": peaks.billion}


def main(extension: Path, names: list[str]) -> None:
    if unknown := set(names) - set(SUITES | ON_REQUEST):
        raise SystemExit(f"no suite is called {min(unknown)}; choose from {', '.join(SUITES | ON_REQUEST)}")
    for name in names or SUITES:
        with duckdb.connect(config={"allow_unsigned_extensions": True}) as connection:
            connection.load_extension(str(extension.resolve()))
            connection.execute("SET enable_progress_bar = false")
            [(vectors,)] = connection.execute("SELECT _scorecast_vectors()").fetchall()
            print(f"\n{name}, with DuckDB {duckdb.__version__} and {vectors} vectors\n")
            for line in (SUITES | ON_REQUEST)[name](connection):
                print(line, flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
